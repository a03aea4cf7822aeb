import type { LikelyRank, RankIntervals } from '../index.js';
import { methodFinding } from '../report/findings.js';
import { promises } from '../report/promises.js';
import { type AnchorFlags, findAnchor, shiftTo } from './anchor.js';
import { type FieldFlags, fieldOf } from './field.js';
import { type InferenceFlags, inferenceOptions } from './flags.js';
import { proseLines, tableLines } from './formats.js';
import { likelyBeside, type LikelyFlags, likelyRanksOf, meanOf, showsLikely } from './likely.js';
import { type Output, rankColumns, withElo } from './output.js';
import type { Scenario } from './scenario.js';
import type { Terminal } from './terminal.js';

export interface PlacingFlags extends InferenceFlags, LikelyFlags, FieldFlags, AnchorFlags {
  marginal?: boolean;
}

const NEW_ITEMS = {
  headline: 'A new item is scored from its covariates alone.',
  detail: 'Nothing is known of its intrinsic score, so its intervals span every rank and score.',
};

/** Rank 1 is best, and equal scores share the better rank. */
function ranksByScore(scores: number[]): Map<number, number> {
  const ranks = new Map<number, number>();
  scores
    .sort((a, b) => b - a)
    .forEach((score, place) => ranks.set(score, ranks.get(score) ?? place + 1));
  return ranks;
}

/** Both kinds of interval for `items`, which the model knows, as does every item of `among`. */
async function intervalsOf(
  items: string[],
  among: string[],
  { saved: { model }, changes }: Scenario,
  flags: PlacingFlags,
  terminal: Terminal,
): Promise<{ cautious?: RankIntervals; likely?: Map<string, LikelyRank> }> {
  if (items.length === 0) return {};
  const covariates = Object.fromEntries(changes);
  const options = { among, covariates, ...inferenceOptions(flags, terminal) };
  const { method, marginal } = flags;
  const cautious = await model.rankIntervals({
    items,
    method,
    simultaneous: !marginal,
    ...options,
  });
  terminal.warn(cautious.warnings);
  if (!showsLikely(flags)) return { cautious };
  return { cautious, likely: await likelyRanksOf(model, options, terminal) };
}

/** Where `ids` would rank among themselves and the field. */
export async function placings(
  ids: string[],
  scenario: Scenario,
  flags: PlacingFlags,
  terminal: Terminal,
): Promise<Output> {
  const { model, directory } = scenario.saved;
  const { level, elo } = flags;
  const simultaneous = !flags.marginal;
  const anchor = findAnchor(directory, flags);
  const shift = shiftTo(anchor, model);
  const scoreOf = (id: string): number => scenario.score(id) + shift;
  const items = ids.filter((id) => !scenario.isNew(id));
  const newCount = ids.length - items.length;
  const field = [...new Set([...fieldOf(model, flags, terminal).ids, ...ids])];
  const among = field.filter((id) => !scenario.isNew(id));
  const { cautious, likely } = await intervalsOf(items, among, scenario, flags, terminal);

  const bounds = new Map(cautious?.rows.map((row) => [row.id, row]));
  const unknown = { rankLower: 1, rankUpper: among.length, lower: -Infinity, upper: Infinity };
  const ranks = ranksByScore(field.map(scoreOf));
  const fieldMean = meanOf(among.map(scoreOf));
  const placed = ids.map((id) => {
    const score = scoreOf(id);
    const rank = ranks.get(score) as number;
    const { lower = 1, upper = among.length } = bounds.get(id) ?? {};
    const own = likely?.get(id) ?? unknown;
    // Any of the new items might be the better one, so they add to both upper bounds.
    return {
      rank,
      ...directory.named(id),
      score,
      rankLower: Math.min(rank, lower),
      rankUpper: Math.max(rank, upper + newCount),
      isNew: scenario.isNew(id),
      ...likelyBeside({ rank, score }, { ...own, rankUpper: own.rankUpper + newCount }, fieldMean),
    };
  });
  const rows = withElo(placed, flags);
  const notes = cautious
    ? [...promises({ level, simultaneous, elo, scale: cautious.scale }), methodFinding(cautious)]
    : [];
  if (newCount > 0) notes.unshift(NEW_ITEMS);
  return {
    rows,
    document: {
      predictions: rows,
      method: cautious?.method,
      reason: cautious?.reason,
      level,
      simultaneous,
      time: model.time,
      anchor,
    },
    table: () => [
      ...tableLines(rankColumns({ simultaneous, elo }), rows),
      '',
      ...proseLines(notes, terminal.proseWidth),
    ],
  };
}
