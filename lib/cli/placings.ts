/* Where items would rank, supposing that some had other covariates and that some new ones existed. */
import type { BoardRow, CautiousRow, CovariateValues } from '../index.js';
import { rankColumns } from '../report/columns.js';
import { methodFinding, promises } from '../report/findings.js';
import type { Job } from './job.js';
import { type Output, showsLikely, tableLines, withElo } from './output.js';
import { anchoring, fieldOf, type Saved } from './saved.js';

/** The changed and the new items, in the order given. */
export type Scenario = Map<string, { covariates: CovariateValues; score: number; isNew: boolean }>;

const NEW_ITEMS = {
  headline: 'A new item is scored from its covariates alone.',
  detail: 'Nothing is known of its intrinsic score, so its intervals span every rank and score.',
};

/** Rank 1 is best, and equal scores share the better rank. */
function ranksByScore(scores: number[]): Map<number, number> {
  const ranks = new Map<number, number>();
  scores.sort((a, b) => b - a);
  scores.forEach((score, place) => ranks.set(score, ranks.get(score) ?? place + 1));
  return ranks;
}

/** Among themselves and the field. */
export async function placings(
  ids: string[],
  saved: Saved,
  scenario: Scenario,
  job: Job,
): Promise<Output> {
  const { model, directory } = saved;
  const { method, inference } = job;
  const shown = { level: inference.level, simultaneous: !job.marginal };
  const { anchor, shift } = anchoring(saved, job);
  const scoreOf = (id: string): number => (scenario.get(id)?.score ?? model.score(id)) + shift;
  const isKnown = (id: string): boolean => !scenario.get(id)?.isNew;
  const field = [...new Set([...fieldOf(model, job).ids, ...ids])];
  const [items, among] = [ids.filter(isKnown), field.filter(isKnown)];
  const changes = [...scenario].filter(([id]) => isKnown(id));
  const covariates = Object.fromEntries(changes.map(([id, change]) => [id, change.covariates]));
  const question = {
    ...inference,
    ...shown,
    items,
    among,
    covariates,
    method,
    likely: showsLikely(job),
  };
  const board = items.length > 0 ? await model.board(question) : undefined;
  job.terminal.warn(board?.warnings ?? model.warningsAbout([]));

  const known = new Map<string, CautiousRow & Partial<BoardRow>>(
    board?.rows.map((row) => [row.id, row]),
  );
  const ranks = ranksByScore(field.map(scoreOf));
  const newCount = ids.length - items.length;
  const placed = ids.map((id) => {
    const own = known.get(id);
    // Any of the new items might be the better one, so they add to both upper bounds.
    return {
      rank: ranks.get(scoreOf(id)) as number,
      ...directory.named(id),
      score: scoreOf(id),
      rankLower: own?.rankLower ?? 1,
      rankUpper: (own?.rankUpper ?? among.length) + newCount,
      isNew: !own,
      likelyLower: own?.likelyLower ?? 1,
      likelyUpper: (own?.likelyUpper ?? among.length) + newCount,
      scoreLower: (own?.scoreLower ?? -Infinity) + shift,
      scoreUpper: (own?.scoreUpper ?? Infinity) + shift,
    };
  });
  const rows = withElo(placed, job);
  const { prior, spread, time } = model;
  const cautious = board?.cautious;
  const words = { ...shown, elo: job.elo, prior, spread };
  const notes = cautious ? [...promises({ ...cautious, ...words }), methodFinding(cautious)] : [];
  if (newCount > 0) notes.unshift(NEW_ITEMS);
  const how = { method: cautious?.method, reason: cautious?.reason, ...shown };
  const document = { predictions: rows, ...how, time, anchor };
  return { rows, document, blocks: [tableLines(rankColumns(words), rows), notes] };
}
