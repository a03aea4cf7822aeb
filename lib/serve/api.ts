/* The routes for programs: results in, and ratings out. */
import { Readable } from 'node:stream';
import { isRecord } from '../data/values.js';
import { entrantsOf } from '../live/results.js';
import { splitChance } from '../model/forecast/calibration.js';
import { boardOf, reportOf, thresholdOf } from './board.js';
import { resultsCsv } from './export.js';
import { batchOf } from './league.js';
import { listOf, notFound, NUMBER, objectOf, type Route, TEXT, whole } from './route.js';

const SIDE = { oneOf: [TEXT, listOf(TEXT)] };
const RESULT = {
  description:
    '{ winner, loser }, { a, b, outcome }, { ranking, unplaced? } or { winner, unplaced }',
  ...objectOf({
    ...{ winner: SIDE, loser: SIDE, a: SIDE, b: SIDE, outcome: NUMBER, margin: NUMBER },
    ...{ ranking: listOf({}), unplaced: listOf({}), count: whole(), weight: NUMBER },
    ...{ time: { oneOf: [TEXT, NUMBER] }, category: TEXT, rater: TEXT, cluster: TEXT },
    context: { type: 'object', additionalProperties: NUMBER },
  }),
};
const RATING = objectOf({
  id: TEXT,
  score: NUMBER,
  standardError: NUMBER,
  rank: NUMBER,
  comparisons: NUMBER,
});
const LARGEST_BATCH = 10_000_000;

export const API: Route[] = [
  {
    method: 'POST',
    url: '/results',
    summary: "Records a result, and returns its id and the entrants' new ratings",
    body: RESULT,
    status: 201,
    returns: objectOf({ id: whole(), ratings: listOf(RATING) }),
    isPrivate: true,
    answer({ league, body, key }) {
      const { ids, ratings } = league.record({ comparisons: [body] }, key);
      const current = (): unknown => entrantsOf(body).map((id) => league.live.rating(id));
      return { id: ids[0], ratings: ratings?.[0] ?? current() };
    },
  },
  {
    method: 'POST',
    url: '/comparisons',
    summary: 'Lists items and records results: all of them or none',
    body: objectOf({ comparisons: listOf(RESULT), items: listOf(objectOf({ id: TEXT })) }),
    bodyLimit: LARGEST_BATCH,
    status: 202,
    returns: objectOf({ ids: listOf(whole()), skipped: NUMBER }),
    isPrivate: true,
    answer({ league, body, key }) {
      const batch = batchOf(body);
      return { ids: league.record(batch, key).ids, skipped: batch.skipped };
    },
  },
  {
    method: 'DELETE',
    url: '/results/:id',
    summary: 'Withdraws a result, and answers once the ratings are without it',
    isPrivate: true,
    async answer({ league, asked: { id } }) {
      if (/^\d{1,15}$/.test(id) && (await league.withdraw(Number(id)))) return {};
      throw notFound('No result has that id.');
    },
  },
  {
    method: 'GET',
    url: '/results.csv',
    summary: 'Every result recorded here and not withdrawn',
    type: 'text/csv',
    isPrivate: true,
    answer: ({ league }) => Readable.from(resultsCsv(league.store)),
  },
  {
    method: 'GET',
    url: '/players/:id',
    summary: "A player's rating at this moment. An id never seen has a newcomer's",
    returns: RATING,
    answer: ({ league, asked: { id } }) => ({
      ...league.live.rating(id),
      label: league.labelOf(id),
    }),
  },
  {
    method: 'GET',
    url: '/chances',
    summary: "a's chances against b at this moment. For a team, repeat the name",
    query: { a: listOf(TEXT), b: listOf(TEXT) },
    returns: objectOf({
      winProbability: NUMBER,
      win: NUMBER,
      tie: NUMBER,
      loss: NUMBER,
      quality: NUMBER,
    }),
    async answer({ league: { live }, asked: { a, b } }) {
      const [winProbability, quality] = [live.winProbability(a, b), live.quality(a, b)];
      return {
        winProbability,
        ...splitChance(winProbability, await thresholdOf(live.model)),
        quality,
      };
    },
  },
  {
    method: 'GET',
    url: '/pairs',
    summary: 'The pairs that would tell the most: about the best k, if that is given',
    query: { count: whole(1, 1000), k: whole() },
    returns: objectOf({ pairs: listOf(objectOf({ a: TEXT, b: TEXT, winProbability: NUMBER })) }),
    async answer({ league, asked: { count, k }, signal }) {
      const seed = league.store.lastId;
      return { pairs: await league.live.nextPairs({ count, k, seed, signal: signal() }) };
    },
  },
  {
    method: 'GET',
    url: '/board',
    summary: 'The board of the last refit, as from rank, and how many results came since',
    query: { top: whole(100), k: whole() },
    returns: objectOf({ rows: listOf(RATING), itemCount: NUMBER, pending: NUMBER }),
    async answer({ league, asked: { top, k }, signal }) {
      const { pending } = league.live;
      const { model, ...board } = (await boardOf(league, k, signal)) ?? { rows: [], itemCount: 0 };
      const comparisons = model?.dataset.comparisonCount ?? 0;
      return { ...board, rows: board.rows.slice(0, top), comparisons, pending };
    },
  },
  {
    method: 'GET',
    url: '/report',
    summary: 'The same board as a page, which reloads every so many seconds, or with 0 never',
    query: { refresh: { ...whole(30), minimum: 0 } },
    type: 'text/html',
    answer({ league, asked: { refresh }, reply }) {
      if (refresh > 0) void reply.header('refresh', refresh);
      // The page states its own policy.
      void reply.header('content-security-policy', "frame-ancestors 'none'");
      return reportOf(league);
    },
  },
  {
    method: 'GET',
    url: '/status',
    summary: 'What the model holds, whether it is behind, and why the last refit failed if it did',
    returns: objectOf({ comparisons: NUMBER, pending: NUMBER, refitting: { type: 'boolean' } }),
    answer({ league: { live, failure, isRefitting } }) {
      const code = isRecord(failure) ? failure.code : undefined;
      return {
        comparisons: live.model?.dataset.comparisonCount ?? 0,
        time: live.model?.time,
        refitting: isRefitting,
        pending: live.pending,
        failure: failure && { code, message: failure.message },
      };
    },
  },
];
