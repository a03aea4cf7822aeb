import { fittedOf } from '../model/model.js';
import { intervalFinding, methodFinding } from '../report/findings.js';
import { type InferenceFlags, inferenceOptions, type OutputFlags } from './flags.js';
import { proseLines, tableLines } from './formats.js';
import { type Output, rankColumns, withElo } from './output.js';
import type { Scenario } from './scenario.js';
import type { Terminal } from './terminal.js';

export interface PlacingFlags extends InferenceFlags, OutputFlags {
  marginal?: boolean;
}

const NEW_ITEMS = {
  headline: 'A new item is scored from its covariates alone.',
  detail: 'Nothing is known of its intrinsic score, so its interval spans every rank.',
};

function comparedIds({ saved: { model } }: Scenario): string[] {
  const { component } = fittedOf(model, 'model').data.survey;
  return model.ids.filter((_, item) => component[item] >= 0);
}

/** Rank 1 is best, and equal scores share the better rank. */
function ranksByScore(scores: number[]): Map<number, number> {
  const ranks = new Map<number, number>();
  scores
    .sort((a, b) => b - a)
    .forEach((score, place) => ranks.set(score, ranks.get(score) ?? place + 1));
  return ranks;
}

/** Where `ids` would rank among themselves and the compared items. */
export async function placings(
  ids: string[],
  scenario: Scenario,
  flags: PlacingFlags,
  terminal: Terminal,
): Promise<Output> {
  const { model, directory } = scenario.saved;
  const { level, method } = flags;
  const simultaneous = !flags.marginal;
  const items = ids.filter((id) => !scenario.isNew(id));
  const newCount = ids.length - items.length;
  const field = [...new Set([...comparedIds(scenario), ...ids])];
  const among = field.filter((id) => !scenario.isNew(id));
  const covariates = Object.fromEntries(scenario.changes);
  const options = {
    items,
    among,
    covariates,
    method,
    simultaneous,
    ...inferenceOptions(flags, terminal),
  };
  const intervals = items.length > 0 ? await model.rankIntervals(options) : undefined;
  terminal.warn(intervals?.warnings ?? []);

  const bounds = new Map(intervals?.rows.map((row) => [row.id, row]));
  const ranks = ranksByScore(field.map((id) => scenario.score(id)));
  const placed = ids.map((id) => {
    const score = scenario.score(id);
    const rank = ranks.get(score) as number;
    const { lower = 1, upper = among.length } = bounds.get(id) ?? {};
    // Any of the new items might be the better one.
    const [rankLower, rankUpper] = [Math.min(rank, lower), Math.max(rank, upper + newCount)];
    return { rank, ...directory.named(id), score, rankLower, rankUpper, isNew: scenario.isNew(id) };
  });
  const rows = withElo(placed, flags);
  const notes = intervals
    ? [intervalFinding({ level, simultaneous, scale: intervals.scale }), methodFinding(intervals)]
    : [];
  if (newCount > 0) notes.unshift(NEW_ITEMS);
  return {
    rows,
    document: {
      predictions: rows,
      method: intervals?.method,
      reason: intervals?.reason,
      level,
      simultaneous,
    },
    table: () => [
      ...tableLines(rankColumns(flags), rows),
      '',
      ...proseLines(notes, terminal.proseWidth),
    ],
  };
}
