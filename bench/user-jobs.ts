/* What users run: default options throughout, and the rating systems that they might pick instead. */
import { createRequire } from 'node:module';
import { Dataset, fit, type Model } from '../dist/index.js';
import { inference, type Answer, type Job } from './jobs.js';
import { trueScores, WALK, walkFor, type Arrays } from './workloads.js';

/** The part of the glicko2 package that is used here. It comes without types. */
interface GlickoPlayer {
  getRating(): number;
}
interface Glicko {
  makePlayer(): GlickoPlayer;
  updateRatings(matches: [GlickoPlayer, GlickoPlayer, number][]): void;
}

/** Its author advises 10 to 15 games for each player in a rating period. */
const GLICKO_GAMES = 12;

function ranksOf(scores: ArrayLike<number>): Uint32Array {
  const order = new Uint32Array(scores.length)
    .map((_, item) => item)
    .sort((i, j) => scores[j] - scores[i]);
  const ranks = new Uint32Array(scores.length);
  for (const [place, item] of order.entries()) ranks[item] = place + 1;
  return ranks;
}

function rankError(scores: ArrayLike<number>, folder: string): Answer {
  const truth = ranksOf(trueScores(folder));
  const total = ranksOf(scores).reduce((sum, rank, item) => sum + Math.abs(rank - truth[item]), 0);
  return { 'mean rank error': total / truth.length };
}

/** Times `rate`, and judges the scores that it returns. */
function rating(rate: (...given: Parameters<Job>) => Promise<ArrayLike<number>>): Job {
  return async (arrays, settings, folder) => {
    let scores: ArrayLike<number> = [];
    return {
      owned: [],
      async run() {
        scores = await rate(arrays, settings, folder);
        return {};
      },
      judge: () => rankError(scores, folder),
    };
  };
}

const toLikelyRanks: Job = async (arrays, _settings, folder) => {
  let rows: Awaited<ReturnType<Model['likelyRanks']>>['rows'] = [];
  return {
    owned: [],
    async run() {
      using dataset = await Dataset.fromArrays(arrays);
      using model = await fit(dataset);
      rows = (await model.likelyRanks()).rows;
      return {};
    },
    judge() {
      const truth = ranksOf(trueScores(folder));
      const held = rows.filter(
        ({ id, rankLower, rankUpper }) =>
          rankLower <= truth[Number(id)] && truth[Number(id)] <= rankUpper,
      );
      const widths = rows.reduce((sum, row) => sum + row.rankUpper - row.rankLower, 0);
      return { held: held.length / rows.length, width: widths / rows.length };
    },
  };
};

let walking: { data: Dataset; model?: Model } | undefined;

/** Made once for all runs, as it takes longer than they do. */
async function walkingData(arrays: Arrays, folder: string): Promise<NonNullable<typeof walking>> {
  walking ??= {
    data: await Dataset.fromArrays({ ...arrays, ...walkFor(arrays, trueScores(folder)) }),
  };
  return walking;
}

const driftFit: Job = async (arrays, _settings, folder) => {
  const { data } = await walkingData(arrays, folder);
  return {
    owned: [],
    async run() {
      using model = await fit(data);
      return { 'drift learnt / true': (model.drift ?? 0) / WALK.drift };
    },
  };
};

/** One more period, with 1% more results. */
const driftAppend: Job = async (arrays, _settings, folder) => {
  const before = await walkingData(arrays, folder);
  before.model ??= await fit(before.data);
  const { drift, spread } = before.model;
  const comparisons = Array.from(arrays.a.subarray(0, arrays.a.length / 100), (a, row) => ({
    a,
    b: arrays.b[row],
    outcome: arrays.outcome[row],
    period: WALK.periods,
  }));
  return {
    owned: [],
    async run() {
      using data = await before.data.append({ comparisons, time: 'period' });
      using model = await fit(data, { drift, spread, warmStart: before.model });
      return { iterations: model.summary.iterations };
    },
  };
};

/** Both fits have the same nodes but two, though one spans a million periods. */
const strayTime: Job = async (arrays, _settings, folder) => {
  const { outcome, time } = walkFor(arrays, trueScores(folder));
  time[0] = -1e6;
  walking ??= { data: await Dataset.fromArrays({ ...arrays, outcome, time }) };
  return driftFit(arrays, {}, folder);
};

export const USER_JOBS = {
  toLikelyRanks,
  likelyRanks: inference(async (model, options) => ({
    rows: (await model.likelyRanks(options)).rows.length,
  })),
  nextPairs: inference(async (model) => ({
    chosen: (await model.nextPairs({ count: 10_000 })).length,
  })),
  driftFit,
  driftAppend,
  strayTime,
  rate: rating(async (arrays, { pooled, withoutCovariates }) => {
    using dataset = await Dataset.fromArrays({
      ...arrays,
      covariates: withoutCovariates ? undefined : arrays.covariates,
    });
    using model = await fit(dataset, { pooled });
    return model.scores;
  }),
  openskill: rating(async ({ itemCount, a, b, outcome }) => {
    const { rate, rating: unrated } = await import('openskill');
    const ratings = Array.from({ length: itemCount }, () => unrated());
    for (let row = 0; row < a.length; row++) {
      const winner = outcome[row] ? a[row] : b[row];
      const loser = outcome[row] ? b[row] : a[row];
      [[ratings[winner]], [ratings[loser]]] = rate([[ratings[winner]], [ratings[loser]]]);
    }
    return ratings.map(({ mu }) => mu);
  }),
  glicko2: rating(async ({ itemCount, a, b, outcome }) => {
    const { Glicko2 } = createRequire(import.meta.url)('glicko2') as { Glicko2: new () => Glicko };
    const league = new Glicko2();
    const players = Array.from({ length: itemCount }, () => league.makePlayer());
    const period = (GLICKO_GAMES * itemCount) / 2;
    for (let first = 0; first < a.length; first += period) {
      league.updateRatings(
        Array.from(a.subarray(first, first + period), (item, k) => [
          players[item],
          players[b[first + k]],
          outcome[first + k],
        ]),
      );
    }
    return players.map((player) => player.getRating());
  }),
} satisfies Record<string, Job>;
