import type { Command } from 'commander';
import { raterColumns, raterFindings } from '../../report/raters.js';
import {
  addExamples,
  addOutputFlags,
  addRunFlags,
  type OutputFlags,
  type RunFlags,
  runOptions,
  wholeNumber,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { printOutput } from '../output.js';
import { openModel } from '../saved.js';
import type { Terminal } from '../terminal.js';

type RatersFlags = OutputFlags & RunFlags & { flagged?: boolean; top?: number };

const FIELDS = ['id', 'votes', 'care', 'careLower', 'careUpper', 'sideBias', 'influence', 'flags'];

async function raters(path: string, flags: RatersFlags, terminal: Terminal): Promise<void> {
  const { model } = await openModel(path, {}, terminal, { warns: false });
  const all = await model.raters(runOptions(flags, terminal));
  terminal.warn(model.warnings.filter(({ code }) => code === 'DOMINANT_RATER'));
  const shown = all.filter((rater) => !flags.flagged || rater.flags.length > 0).slice(0, flags.top);
  const table = (): string[] => [
    ...tableLines(raterColumns(all), shown),
    '',
    ...proseLines(raterFindings(all), terminal.proseWidth),
  ];
  const rows = shown.map((rater) => ({ ...rater, flags: rater.flags.join(' ') }));
  await printOutput({ table, rows, fields: FIELDS, document: { raters: shown } }, flags, terminal);
}

export function addRatersCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('raters')
    .description('show how each rater votes, and flag the odd ones')
    .argument('<model>', 'a file from rank --rater --save')
    .option('--flagged', 'only raters with a flag')
    .option('--top <n>', 'only those with the most votes', wholeNumber(1))
    .action((path: string, flags: RatersFlags) => raters(path, flags, terminal));
  addOutputFlags(command);
  // Care is on no scale of scores.
  command.options.find((option) => option.long === '--elo')?.hideHelp();
  addExamples(addRunFlags(command), [
    'care-rank raters votes.care --flagged',
    'care-rank raters votes.care --format csv > raters.csv',
  ]);
}
