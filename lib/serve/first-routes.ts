/* The routes of the example server that came before this one. Its clients must keep working. */
import { CareRankError, describe } from '../support/errors.js';
import type { League } from './league.js';
import { listOf, NUMBER, objectOf, type Routes, TEXT, whole } from './route.js';
import type { Fields } from './store.js';

export const VOTE = objectOf({ a: TEXT, b: TEXT, outcome: NUMBER });

const named = (league: League, id: string): Fields => ({ id, name: league.labelOf(id) ?? id });

/** Where a stranger is more likely a slip than a new player. */
function checkKnown({ live }: League, sides: { a?: unknown; b?: unknown }): void {
  for (const side of ['a', 'b'] as const) {
    if (live.has(String(sides[side]))) continue;
    const message = `${side}: no item has the id ${describe(sides[side])}.`;
    throw new CareRankError('UNKNOWN_ITEM', message);
  }
}

/** A vote is between known items, and has a cluster where the model's data need one. */
export function voteOf(league: League, body: unknown, voter = 'the voting page'): Fields {
  const vote = { ...(body as Fields) };
  checkKnown(league, vote);
  return league.setup.model?.dataset.clusterCount ? { cluster: voter, ...vote } : vote;
}

/** Before any result, every item may be anywhere. */
function priorRows({ live, setup: { items } }: League): { id: string }[] {
  const range = { lower: -1.96, upper: 1.96, rankLower: 1, rankUpper: items.size };
  return [...items.keys()].map((id) => ({ ...live.rating(id), ...range }));
}

export const FIRST_ROUTES: Routes = {
  'POST /votes': {
    summary: 'Records a vote between known items, and answers once the model has it',
    body: VOTE,
    isPrivate: true,
    async answer({ league, body, key }) {
      const [id] = league.record({ comparisons: [voteOf(league, body)] }, key).ids;
      await league.settle();
      return { id };
    },
  },
  'GET /probability': {
    summary: 'The chance that one known item beats another',
    query: { a: TEXT, b: TEXT },
    answer({ league, asked }) {
      checkKnown(league, asked);
      const { live, comparisons } = league;
      return { probability: live.winProbability(asked.a, asked.b), comparisons };
    },
  },
  'GET /likely': {
    summary: "The leaders' likely ranks, and with k their chances of the top k",
    query: { top: whole(10), k: whole() },
    async answer({ league, asked: { top, k }, signal }) {
      const { model } = league.live;
      const pooled = !model || model.spread !== undefined;
      const among = pooled && model?.covariateNames.length === 0 ? model.ids : undefined;
      const likely = await model?.likelyRanks({ among, k, signal: signal() });
      const all = likely?.rows ?? priorRows(league);
      const rows = all.slice(0, top).map((row) => ({ ...row, ...named(league, row.id) }));
      const { comparisons } = league;
      return { rows, itemCount: all.length, comparisons, pooled, time: model?.time };
    },
  },
  'GET /leaderboard': {
    summary: "The leaders' simultaneous rank intervals",
    query: { top: whole(10) },
    answer: ({ league, asked: { top }, signal }) =>
      league.live.model?.leaderboard({ top, signal: signal() }) ?? [],
  },
  'GET /history': {
    summary: "An item's scores over time",
    query: { id: TEXT },
    answer({ league: { live }, asked: { id }, signal }) {
      if (!live.model) throw new CareRankError('NO_TIMES', 'There are no results yet.');
      return live.model.history(id, { signal: signal() });
    },
  },
  'GET /pair': {
    summary: 'The next pair to compare, other than the two given as not',
    query: { k: whole(), not: listOf(TEXT) },
    async answer({ league, asked: { k, not }, signal }) {
      const exclude = not && [not as [string, string]];
      const wishes = { count: 1, k, exclude, seed: league.store.lastId, signal: signal() };
      const [pair] = await league.live.nextPairs(wishes);
      return { pair: pair ? { a: named(league, pair.a), b: named(league, pair.b) } : null };
    },
  },
};
