import type { BoardRow, CautiousRow } from '../index.js';
import { methodFinding } from '../report/findings.js';
import { promises } from '../report/promises.js';
import { type AnchorFlags, findAnchor, shiftTo } from './anchor.js';
import { type FieldFlags, fieldOf } from './field.js';
import { type InferenceFlags, inferenceOptions } from './flags.js';
import { proseLines, tableLines } from './formats.js';
import { type LikelyFlags, showsLikely } from './likely.js';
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

/** Where `ids` would rank among themselves and the field. */
export async function placings(
  ids: string[],
  scenario: Scenario,
  flags: PlacingFlags,
  terminal: Terminal,
): Promise<Output> {
  const { model, directory } = scenario.saved;
  const { level, elo, method } = flags;
  const simultaneous = !flags.marginal;
  const anchor = findAnchor(directory, flags);
  const shift = shiftTo(anchor, model);
  const scoreOf = (id: string): number => scenario.score(id) + shift;
  const items = ids.filter((id) => !scenario.isNew(id));
  const newCount = ids.length - items.length;
  const field = [...new Set([...fieldOf(model, flags, terminal).ids, ...ids])];
  const among = field.filter((id) => !scenario.isNew(id));
  const covariates = Object.fromEntries(scenario.changes);
  const question = { items, among, covariates, method, simultaneous, likely: showsLikely(flags) };
  const board =
    items.length > 0
      ? await model.board({ ...question, ...inferenceOptions(flags, terminal) })
      : undefined;
  terminal.warn(board?.warnings ?? model.warningsAbout([]));

  const known = new Map<string, CautiousRow & Partial<BoardRow>>(
    board?.rows.map((row) => [row.id, row]),
  );
  const ranks = ranksByScore(field.map(scoreOf));
  const placed = ids.map((id) => {
    const score = scoreOf(id);
    const own = known.get(id);
    // Any of the new items might be the better one, so they add to both upper bounds.
    return {
      rank: ranks.get(score) as number,
      ...directory.named(id),
      score,
      rankLower: own?.rankLower ?? 1,
      rankUpper: (own?.rankUpper ?? among.length) + newCount,
      isNew: !own,
      likelyLower: own?.likelyLower ?? 1,
      likelyUpper: (own?.likelyUpper ?? among.length) + newCount,
      scoreLower: (own?.scoreLower ?? -Infinity) + shift,
      scoreUpper: (own?.scoreUpper ?? Infinity) + shift,
    };
  });
  const rows = withElo(placed, flags);
  const cautious = board?.cautious;
  const { prior, spread } = model;
  const notes = cautious
    ? [...promises({ ...cautious, level, elo, prior, spread }), methodFinding(cautious)]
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
