import type { Command } from 'commander';
import { backtest, type BacktestOptions } from '../../index.js';
import {
  BACKTEST_COLUMNS,
  backtestFindings,
  contestantsOf,
  describeSchedule,
} from '../../report/backtest.js';
import { addModelFlags, parsePeriod } from '../fitting.js';
import {
  addExamples,
  addOutputFlags,
  addRunFlags,
  type OutputFlags,
  runOptions,
  shortenHelp,
  usageError,
  wholeNumber,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { addInputFlags, checkInputFlags, type InputFlags, readDataset } from '../input.js';
import { printOutput } from '../output.js';
import { checkOutputs, writeLines } from '../paths.js';
import type { Terminal } from '../terminal.js';

const OF_TIME = ['from', 'every', 'drift', 'period', 'experience'] as const;
const PASSED_ON = [...OF_TIME, 'prior', 'spread', 'seed', 'leaveOut'] as const;

type BacktestFlags = InputFlags &
  OutputFlags &
  Pick<BacktestOptions, (typeof PASSED_ON)[number]> & { report?: string; title: string };

const COMMON_FLAGS = [
  '--time',
  '--from',
  '--every',
  '--no-leave-out',
  '--home-advantage',
  '--margins',
  '--format',
  '--report',
];

async function run(comparisons: string[], flags: BacktestFlags, terminal: Terminal): Promise<void> {
  const { report, time, title } = flags;
  checkInputFlags(flags);
  const ofTime = OF_TIME.find((flag) => flags[flag] !== undefined);
  if (ofTime && !time) throw usageError(`--${ofTime} needs times: name their column with --time.`);
  checkOutputs({ '--report': report }, [...comparisons, flags.items]);
  const dataset = await readDataset(comparisons, flags, terminal);
  const options = Object.fromEntries(PASSED_ON.map((flag) => [flag, flags[flag]]));
  const result = await backtest(dataset, { ...options, ...runOptions(flags, terminal) });
  terminal.warn(result.warnings);
  if (report !== undefined) {
    const { renderBacktest } = await import('../../report/backtest-page.js');
    await writeLines(report, [renderBacktest({ ...result, warnings: terminal.warnings }, title)]);
    terminal.note(`Wrote the report to ${report}`);
  }
  const rows = contestantsOf(result);
  const findings = [
    { headline: describeSchedule(result), detail: '' },
    ...backtestFindings(result),
  ];
  const table = (): string[] => [
    ...tableLines(BACKTEST_COLUMNS, rows),
    '',
    ...proseLines(findings, terminal.proseWidth),
  ];
  await printOutput({ table, rows, document: result }, flags, terminal);
}

export function addBacktestCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('backtest')
    .description('test the forecasts on later results, and see which flags help')
    .argument('<comparisons...>', 'files or folders, as for rank')
    .action((comparisons: string[], flags: BacktestFlags) => run(comparisons, flags, terminal))
    .optionsGroup('Backtest:')
    .option('--from <time>', 'the first time to forecast (default: the last fifth of the results)')
    .option(
      '--every <length>',
      'how often to fit again, written like --period (default: ten times)',
      parsePeriod,
    )
    .option('--no-leave-out', 'do not also try leaving out each part of the model, which is slower')
    .option(
      '--seed <number>',
      'without times, picks the fifth to hold out (default: 1)',
      wholeNumber(0),
    );
  addInputFlags(command);
  addOutputFlags(addModelFlags(command))
    .option('--report <file.html>', 'write a page with a calibration plot, which works offline')
    .option('--title <text>', "the report's heading", 'Backtest');
  // No scores are shown.
  command.options.find((option) => option.long === '--elo')?.hideHelp();
  addExamples(shortenHelp(addRunFlags(command), COMMON_FLAGS), [
    'care-rank backtest matches.csv --time date --home-advantage --margins',
    'care-rank backtest matches.csv --time date --from 2015 --every year --report test.html',
  ]);
}
