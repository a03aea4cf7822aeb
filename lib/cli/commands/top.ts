import type { Model, Warning } from '../../index.js';
import { type Column, ITEM_COLUMN, scoreColumn } from '../../report/columns.js';
import { nameOf } from '../../report/digest.js';
import { methodFinding } from '../../report/findings.js';
import { chanceText, percent, pValueClause, whole } from '../../report/text.js';
import { counted } from '../../support/errors.js';
import { refuseIf, wholeNumber } from '../flags.js';
import { FIELD, INFERENCE, type Job, SCORES_AND_LIKELY, type Subcommand } from '../job.js';
import { type Output, showsLikely, tableLines, withElo } from '../output.js';
import { anchoring, fieldOf, openModel, type Saved } from '../saved.js';

type TopJob = Job & { k: number; item?: string };

/** The items' chances of the top k, where the output will show them. Also gives the warnings. */
async function chancesOf(
  model: Model,
  among: string[],
  told: Warning[],
  job: TopJob,
): Promise<Map<string, number | undefined>> {
  const { k, inference } = job;
  const likely = showsLikely(job) ? await model.likelyRanks({ among, k, ...inference }) : undefined;
  // The model's own wait until it is known which items they must bear on.
  const own = model.warnings.map(({ code }) => code);
  job.terminal.warn(
    [...told, ...(likely?.warnings ?? [])].filter(({ code }) => !own.includes(code)),
  );
  return new Map(likely?.rows.map((row) => [row.id, row.topProbability]));
}

async function screen({ model, directory }: Saved, job: TopJob): Promise<Output> {
  const { k, method, inference } = job;
  const { level } = inference;
  const { anchor, shift } = anchoring({ model, directory }, job);
  const { ids: among, leftOff } = fieldOf(model, job);
  const { warnings, ...result } = await model.screenTopK(k, { method, among, ...inference });
  const chances = await chancesOf(model, among, warnings, job);
  const items = result.ids.map((id) => ({
    ...directory.named(id),
    score: model.score(id) + shift,
    topProbability: chances.get(id),
  }));
  const ids = items.sort((a, b) => b.score - a.score).map((item) => item.id);
  job.terminal.warn(model.warningsAbout([ids]));
  // The sort is stable, so scores still order equal chances.
  items.sort((a, b) => (b.topProbability ?? 0) - (a.topProbability ?? 0));
  const rows = withElo(items, job);
  const top = `top ${whole(k)}`;
  const columns: Column<(typeof rows)[number]>[] = [
    ITEM_COLUMN,
    scoreColumn(job),
    { title: `Chance of ${top}`, cell: (row) => chanceText(row.topProbability) },
  ];
  const headline = `${counted(rows.length, 'item')} could be in the ${top}.`;
  const detail =
    `With ${percent(level)} confidence, this list holds the whole of the true ${top}. ` +
    'It errs on the safe side, so some of its items may have next to no chance.';
  const document = { k, level, ...result, ids, items: rows, time: model.time, leftOff, anchor };
  const notes = [{ headline, detail }, methodFinding(result)];
  return { rows, document, blocks: [tableLines(columns, rows), notes] };
}

async function test({ model, directory }: Saved, name: string, job: TopJob): Promise<Output> {
  const { k, method, inference } = job;
  const item = directory.require(name);
  const among = [...new Set([...fieldOf(model, job).ids, item.id])];
  const { warnings, ...result } = await model.testTopK(item.id, k, { method, among, ...inference });
  const topProbability = (await chancesOf(model, among, warnings, job)).get(item.id);
  job.terminal.warn(model.warningsAbout([[item.id]]));
  const verdict = result.reject ? 'is not in' : 'cannot be ruled out of';
  const headline = `${nameOf(item)} ${verdict} the top ${whole(k)} (${pValueClause(result.pValue)}).`;
  const detail =
    `With ${percent(inference.level)} confidence, its rank is ${whole(result.rankLower)} at best. ` +
    `Its chance of the top ${whole(k)} is ${chanceText(topProbability)}.`;
  const row = { ...item, k, level: inference.level, ...result, topProbability };
  return { rows: [row], document: row, blocks: [[{ headline, detail }, methodFinding(result)]] };
}

export const top: Subcommand<TopJob> = {
  description: 'list the items that could be in the top k, with their chances, or test one',
  operands: { '<model>': 'a file from rank --save' },
  flags: {
    'Options:': {
      '-k, --k <k>': ['how many places count as the top', wholeNumber(1)],
      '--item <name>': 'test this id or label instead of listing',
    },
    ...FIELD,
    'Intervals and tests:': INFERENCE,
    'Output:': SCORES_AND_LIKELY,
  },
  examples: [
    'care-rank top league.care --k 5',
    'care-rank top league.care --k 5 --item Brazil --at 1970-06-21',
  ],
  async run([path], job) {
    refuseIf(!job.k, 'Say how many places count as the top with --k.');
    const saved = await openModel(path, job);
    return job.item === undefined ? screen(saved, job) : test(saved, job.item, job);
  },
};
