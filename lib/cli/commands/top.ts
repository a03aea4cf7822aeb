import type { Command } from 'commander';
import type { Model, TopKOptions, Warning } from '../../index.js';
import { checkEnoughDraws } from '../../support/draws.js';
import type { Column } from '../../report/columns.js';
import { type Named, nameOf } from '../../report/digest.js';
import { methodFinding } from '../../report/findings.js';
import { chanceText, percent, pValueClause, whole } from '../../report/text.js';
import { counted } from '../../support/errors.js';
import { addAnchorFlag, type AnchorFlags, findAnchor, shiftTo } from '../anchor.js';
import { addFieldFlags, type FieldFlags, fieldOf } from '../field.js';
import {
  addExamples,
  addInferenceFlags,
  addOutputFlags,
  addRunFlags,
  type InferenceFlags,
  inferenceOptions,
  wholeNumber,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { addLikelyFlag, type LikelyFlags, showsLikely } from '../likely.js';
import { ITEM_COLUMN, type Output, printOutput, scoreColumn, withElo } from '../output.js';
import { openModel, type SavedModel } from '../saved.js';
import type { Terminal } from '../terminal.js';

interface TopFlags extends InferenceFlags, LikelyFlags, FieldFlags, AnchorFlags {
  k: number;
  item?: string;
}

type Contender = Named & { score: number; topProbability?: number };

/** The model's own warnings wait until it is known which items they must bear on. */
function warnOfMethod({ warnings: own }: Model, warnings: Warning[], terminal: Terminal): void {
  terminal.warn(warnings.filter(({ code }) => !own.some((warning) => warning.code === code)));
}

/** Looks up an item's chance of the top k, where the output will show it. */
async function chanceFinder(
  model: Model,
  options: TopKOptions,
  flags: TopFlags,
  terminal: Terminal,
): Promise<(id: string) => number | undefined> {
  if (!showsLikely(flags)) return () => undefined;
  const { rows, warnings } = await model.likelyRanks({ ...options, k: flags.k });
  warnOfMethod(model, warnings, terminal);
  const chances = new Map(rows.map((row) => [row.id, row.topProbability]));
  return (id) => chances.get(id);
}

async function screen(
  { model, directory }: SavedModel,
  flags: TopFlags,
  terminal: Terminal,
): Promise<Output> {
  const { k, level, method } = flags;
  const anchor = findAnchor(directory, flags);
  const field = fieldOf(model, flags, terminal);
  const options = { among: field.ids, ...inferenceOptions(flags, terminal) };
  const { warnings, ...result } = await model.screenTopK(k, { method, ...options });
  warnOfMethod(model, warnings, terminal);
  const chanceOf = await chanceFinder(model, options, flags, terminal);
  const shift = shiftTo(anchor, model);
  const items = result.ids.map((id): Contender => ({
    ...directory.named(id),
    score: model.score(id) + shift,
    topProbability: chanceOf(id),
  }));
  const ids = items.sort((a, b) => b.score - a.score).map((item) => item.id);
  terminal.warn(model.warningsAbout([ids]));
  // The sort is stable, so scores still order equal chances.
  items.sort((a, b) => (b.topProbability ?? 0) - (a.topProbability ?? 0));
  const rows = withElo(items, flags);
  const top = `top ${whole(k)}`;
  const columns: Column<Contender>[] = [
    ITEM_COLUMN,
    scoreColumn(flags),
    { title: `Chance of ${top}`, cell: (row) => chanceText(row.topProbability) },
  ];
  const finding = {
    headline: `${counted(rows.length, 'item')} could be in the ${top}.`,
    detail:
      `With ${percent(level)} confidence, this list holds the whole of the true ${top}. ` +
      'It errs on the safe side, so some of its items may have next to no chance.',
  };
  return {
    rows,
    document: {
      k,
      level,
      ...result,
      ids,
      items: rows,
      time: model.time,
      leftOff: field.leftOff,
      anchor,
    },
    table: () => [
      ...tableLines(columns, rows),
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
  const { ids } = fieldOf(model, flags, terminal);
  const options = { among: [...new Set([...ids, item.id])], ...inferenceOptions(flags, terminal) };
  const { warnings, ...result } = await model.testTopK(item.id, k, { method, ...options });
  warnOfMethod(model, warnings, terminal);
  terminal.warn(model.warningsAbout([[item.id]]));
  const topProbability = (await chanceFinder(model, options, flags, terminal))(item.id);
  const verdict = result.reject ? 'is not in' : 'cannot be ruled out of';
  const finding = {
    headline: `${nameOf(item)} ${verdict} the top ${whole(k)} (${pValueClause(result.pValue)}).`,
    detail:
      `With ${percent(level)} confidence, its rank is ${whole(result.rankLower)} at best. ` +
      `Its chance of the top ${whole(k)} is ${chanceText(topProbability)}.`,
  };
  const row = { ...item, k, level, ...result, topProbability };
  return {
    rows: [row],
    document: row,
    table: () => proseLines([finding, methodFinding(result)], terminal.proseWidth),
  };
}

async function top(path: string, flags: TopFlags, terminal: Terminal): Promise<void> {
  checkEnoughDraws(flags.level, flags.draws);
  const saved = await openModel(path, flags, terminal, { warns: false });
  const output = await (flags.item === undefined
    ? screen(saved, flags, terminal)
    : test(saved, flags.item, flags, terminal));
  await printOutput(output, flags, terminal);
}

export function addTopCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('top')
    .description('list the items that could be in the top k, with their chances, or test one')
    .argument('<model>', 'a file from rank --save')
    .requiredOption('-k, --k <k>', 'how many places count as the top', wholeNumber(1))
    .option('--item <name>', 'test this id or label instead of listing')
    .action((path: string, flags: TopFlags) => top(path, flags, terminal));
  addFieldFlags(command, 'also the items that were never compared, or are long idle');
  addAnchorFlag(addOutputFlags(addInferenceFlags(command)));
  addLikelyFlag(command, 'the chances');
  addExamples(addRunFlags(command), [
    'care-rank top league.care --k 5',
    'care-rank top league.care --k 5 --item Brazil --at 1970-06-21',
  ]);
}
