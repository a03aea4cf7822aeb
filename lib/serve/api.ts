/* The routes for programs: results in, and ratings out. */
import { Readable } from 'node:stream';
import { Task } from '../engine/task.js';
import { entrantsOf } from '../live/results.js';
import { splitChance, tieThreshold } from '../model/forecast/calibration.js';
import { type Board, fittedOf, type Model } from '../model/model.js';
import { framed, renderReport } from '../report/report.js';
import { paced } from '../support/control.js';
import { resultsCsv } from './export.js';
import { batchOf, type League } from './league.js';
import { listOf, notFound, NUMBER, numbers, objectOf, type Routes, TEXT, whole } from './route.js';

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
const RATING = objectOf({ id: TEXT, ...numbers('score', 'standardError', 'rank', 'comparisons') });
const LARGEST_BATCH = 10_000_000;
const TITLE = 'Live board';

async function boardOf(model: Model, league: League, options = {}): Promise<Board> {
  const { threads, backend } = league.setup.options;
  const board = await model.board({ ...options, threads, backend });
  for (const row of board.rows) row.label = league.labelOf(row.id) || row.label;
  return board;
}

async function reportOf(model: Model, league: League): Promise<string> {
  const { threads, backend } = league.setup.options;
  return renderReport(await league.once(model, boardOf), { title: TITLE, threads, backend });
}

/** The threshold of a tie, which `model.chances` would hold the event loop to learn. */
function thresholdOf(model: Model): Promise<number> {
  return Task.run({}, (task) => paced(tieThreshold(fittedOf(model, 'model')), task));
}

export const API: Routes = {
  'POST /results': {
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
  'POST /comparisons': {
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
  'DELETE /results/:id': {
    summary: 'Withdraws a result, and answers once the ratings are without it',
    isPrivate: true,
    async answer({ league, asked: { id } }) {
      if (/^\d{1,15}$/.test(id) && (await league.withdraw(Number(id)))) return {};
      throw notFound('No result has that id.');
    },
  },
  'GET /results.csv': {
    summary: 'Every result recorded here and not withdrawn',
    type: 'text/csv',
    isPrivate: true,
    answer: ({ league }) => Readable.from(resultsCsv(league.store)),
  },
  'GET /players/:id': {
    summary: "A player's rating at this moment. An id never seen has a newcomer's",
    returns: RATING,
    answer: ({ league, asked: { id } }) => ({
      ...league.live.rating(id),
      label: league.labelOf(id),
    }),
  },
  'GET /chances': {
    summary: "a's chances against b at this moment. For a team, repeat the name",
    query: { a: listOf(TEXT), b: listOf(TEXT) },
    returns: objectOf(numbers('winProbability', 'win', 'tie', 'loss', 'quality')),
    async answer({ league, asked: { a, b } }) {
      const { live } = league;
      const [winProbability, quality] = [live.winProbability(a, b), live.quality(a, b)];
      const threshold = live.model ? await league.once(live.model, thresholdOf) : 0;
      return { winProbability, ...splitChance(winProbability, threshold), quality };
    },
  },
  'GET /pairs': {
    summary: 'The pairs that would tell the most: about the best k, if that is given',
    query: { count: whole(1, 1000), k: whole() },
    returns: objectOf({ pairs: listOf(objectOf({ a: TEXT, b: TEXT, winProbability: NUMBER })) }),
    async answer({ league, asked: { count, k }, signal }) {
      const seed = league.store.lastId;
      return { pairs: await league.live.nextPairs({ count, k, seed, signal: signal() }) };
    },
  },
  'GET /board': {
    summary: 'The board of the last refit, as from rank, and how many results came since',
    query: { top: whole(100), k: whole() },
    returns: objectOf({ rows: listOf(RATING), itemCount: NUMBER, pending: NUMBER }),
    async answer({ league, asked: { top, k }, signal }) {
      const { live, comparisons } = league;
      const { model, pending } = live;
      if (!model) return { rows: [], itemCount: 0, comparisons, pending };
      const making = k
        ? boardOf(model, league, { k, signal: signal() })
        : league.once(model, boardOf);
      const board = { ...(await making), model: undefined };
      return { ...board, rows: board.rows.slice(0, top), comparisons, pending };
    },
  },
  'GET /report': {
    summary: 'The same board as a page, which reloads every so many seconds, or with 0 never',
    query: { refresh: { ...whole(30), minimum: 0 } },
    type: 'text/html',
    answer({ league, asked: { refresh }, reply }) {
      if (refresh > 0) void reply.header('refresh', refresh);
      // The page states its own policy.
      void reply.header('content-security-policy', "frame-ancestors 'none'");
      const { model } = league.live;
      return model ? league.once(model, reportOf) : framed(TITLE, 'There are no results yet.', []);
    },
  },
  'GET /status': {
    summary: 'What the model holds, whether it is behind, and why the last refit failed if it did',
    returns: objectOf({ comparisons: NUMBER, pending: NUMBER, refitting: { type: 'boolean' } }),
    answer({ league: { live, comparisons, failure: error, isRefitting: refitting } }) {
      const failure = error && { code: error.code, message: error.message };
      return { comparisons, time: live.model?.time, refitting, pending: live.pending, failure };
    },
  },
};
