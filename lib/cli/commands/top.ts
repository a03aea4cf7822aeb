import type { Command } from 'commander';
import { checkInference } from '../../inference/options.js';
import { nameOf } from '../../report/digest.js';
import { methodFinding } from '../../report/findings.js';
import { percent, pValueClause, whole } from '../../report/text.js';
import { counted } from '../../support/errors.js';
import {
  addExamples,
  addInferenceFlags,
  addOutputFlags,
  addRunFlags,
  type InferenceFlags,
  inferenceOptions,
  type OutputFlags,
  wholeNumber,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { ITEM_COLUMN, type Output, printOutput, scoreColumn, withElo } from '../output.js';
import { openModel, type SavedModel } from '../saved.js';
import type { Terminal } from '../terminal.js';

interface TopFlags extends InferenceFlags, OutputFlags {
  k: number;
  item?: string;
}

async function screen(
  { model, directory }: SavedModel,
  flags: TopFlags,
  terminal: Terminal,
): Promise<Output> {
  const { k, level, method } = flags;
  const { warnings, ...result } = await model.screenTopK(k, {
    method,
    ...inferenceOptions(flags, terminal),
  });
  terminal.warn(warnings);
  const items = result.ids.map((id) => ({ ...directory.named(id), score: model.score(id) }));
  const rows = withElo(
    items.sort((a, b) => b.score - a.score),
    flags,
  );
  const finding = {
    headline: `${counted(rows.length, 'item')} could be in the top ${whole(k)}.`,
    detail: `With ${percent(level)} confidence, this list holds the whole of the true top ${whole(k)}.`,
  };
  return {
    rows,
    document: { k, level, ...result, items: rows },
    table: () => [
      ...tableLines<(typeof rows)[number]>([ITEM_COLUMN, scoreColumn(flags)], rows),
      '',
      ...proseLines([finding, methodFinding(result)], terminal.proseWidth),
    ],
  };
}

async function test(
  { model, directory }: SavedModel,
  name: string,
  flags: TopFlags,
  terminal: Terminal,
): Promise<Output> {
  const { k, level, method } = flags;
  const item = directory.named(directory.require(name));
  const { warnings, ...result } = await model.testTopK(item.id, k, {
    method,
    ...inferenceOptions(flags, terminal),
  });
  terminal.warn(warnings);
  const verdict = result.reject ? 'is not in' : 'cannot be ruled out of';
  const finding = {
    headline: `${nameOf(item)} ${verdict} the top ${whole(k)} (${pValueClause(result.pValue)}).`,
    detail: `With ${percent(level)} confidence, its rank is ${whole(result.rankLower)} at best.`,
  };
  const row = { ...item, k, level, ...result };
  return {
    rows: [row],
    document: row,
    table: () => proseLines([finding, methodFinding(result)], terminal.proseWidth),
  };
}

async function top(path: string, flags: TopFlags, terminal: Terminal): Promise<void> {
  checkInference(flags);
  const saved = await openModel(path, terminal);
  const output = await (flags.item === undefined
    ? screen(saved, flags, terminal)
    : test(saved, flags.item, flags, terminal));
  await printOutput(output, flags, terminal);
}

export function addTopCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('top')
    .description('list the items that could be in the top k, or test one')
    .argument('<model>', 'a file from rank --save')
    .requiredOption('-k, --k <k>', 'how many places count as the top', wholeNumber(1))
    .option('--item <name>', 'test this id or label instead of listing')
    .action((path: string, flags: TopFlags) => top(path, flags, terminal));
  addExamples(addRunFlags(addOutputFlags(addInferenceFlags(command))), [
    'care-rank top league.care --k 5',
    'care-rank top league.care --k 5 --item Brazil',
  ]);
}
