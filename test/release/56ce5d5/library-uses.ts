// Programs written against commit 56ce5d5. Each returns what it saw, for released.json.
import { readFileSync } from 'node:fs';
import { Dataset, fit, Model, spectralScores } from '../../../lib/index.js';
import { COVARIATES, FULL_GAMES, ITEMS, PLAIN_GAMES } from '../league.js';
import { datasetFields, failureOf, fieldsOf } from '../library-uses.js';
import { DRAWS, exactly, shapeOf } from '../match.js';
import { IDS, MATCHES, MIXED_RACES, RACES } from './seasons.js';
import { drawn, drawnRanks, fitted, learnt, shrunk } from './tolerances.js';

export const GIVEN = { spread: 0.8, drift: 0.4, period: 'quarter' };
const FOUR = ['teamA', 'teamC', 'teamF', 'teamH'];
const COVARIATE_ITEMS = { items: ITEMS, covariates: COVARIATES };

function dated(comparisons = MATCHES, more = {}) {
  return Dataset.fromRows({ comparisons, time: 'date', ...more });
}

export function modelFields(model) {
  const settings = 'spread drift period time lambda';
  return fitted({
    ...fieldsOf(model, `ids alpha scores beta gamma ${settings} warnings`),
    converged: model.summary.converged,
    probability: model.winProbability(model.ids[0], model.ids[1]),
    dataset: {
      ...datasetFields(model.dataset),
      ...fieldsOf(model.dataset, 'rankingCount timeKind'),
    },
  });
}

async function answersOf(model) {
  const options = { draws: DRAWS, seed: 2 };
  return drawn({
    likely: await model.likelyRanks({ ...options, k: 3 }),
    likelyAmong: await model.likelyRanks({ ...options, among: FOUR, level: 0.8 }),
    compare: await model.compare('teamC', 'teamF', options),
    differences: await model.differenceIntervals({ ...options, among: FOUR }),
    ranks: drawnRanks(await model.rankIntervals(options)),
    standings: await model.standings({ ...options, top: 4 }),
    test: await model.testTopK('teamA', 2, options),
    screen: shapeOf(await model.screenTopK(2, options)),
    coefficients: await model.coefficients(options),
    probabilities: model.winProbabilities(FOUR),
  });
}

export function savedSeasons() {
  return Buffer.from(readFileSync(new URL('seasons.base64', import.meta.url), 'utf8'), 'base64');
}

const POOLED_USES = {
  async 'a pooled fit with a given spread'() {
    const data = await Dataset.fromRows({ comparisons: PLAIN_GAMES, ...COVARIATE_ITEMS });
    const model = await fit(data, { pooled: true, spread: 0.8 });
    const full = await Dataset.fromRows({ comparisons: FULL_GAMES, ...COVARIATE_ITEMS });
    const clustered = await fit(full, { pooled: true, spread: 0.8, backend: 'js' });
    return {
      model: modelFields(model),
      tau: model.tau,
      answers: await answersOf(model),
      intrinsicScores: drawn(await model.intrinsicScores({ draws: DRAWS })),
      clustered: modelFields(clustered),
      clusteredRanks: drawn(await clustered.likelyRanks({ draws: DRAWS })),
      noTest: await failureOf(() => model.goodnessOfFit()),
      noRefit: await failureOf(() => model.refit()),
      noPenalty: await failureOf(() => fit(data, { pooled: true, lambda: 1 })),
    };
  },

  async 'a dated fit with a given spread and drift'() {
    const model = await fit(await dated(), GIVEN);
    return {
      model: modelFields(model),
      answers: await answersOf(model),
      history: drawn(await model.history('teamC', { draws: DRAWS, level: 0.9 })),
      lastPlayed: exactly(IDS.map((id) => model.lastPlayed(id))),
      past: modelFields(model.at('2021-05-01')),
      pastRanks: drawn(await model.at(new Date('2021-05-01')).likelyRanks({ draws: DRAWS })),
      future: modelFields(model.at('2024-06-01')),
    };
  },

  async 'other periods, times and ways to ignore them'() {
    const data = await dated(MATCHES, COVARIATE_ITEMS);
    const seasons = await Dataset.fromRows({ comparisons: MATCHES, time: 'season' });
    const bySeason = await fit(seasons, { ...GIVEN, period: 1 });
    const answers = {
      bySeason: modelFields(bySeason),
      seasonHistory: drawn(await bySeason.history('teamB', { draws: DRAWS })),
      still: modelFields(await fit(data, { ...GIVEN, drift: 0 })),
      ignored: modelFields(await fit(data, { pooled: false, lambda: 20 })),
    };
    for (const period of ['day', 'week', 'month', 'year', 100]) {
      answers[period] = modelFields(await fit(data, { ...GIVEN, period }));
    }
    return answers;
  },

  async 'a learnt spread and drift'() {
    const undated = await Dataset.fromRows({ comparisons: MATCHES });
    return {
      pooled: learnt(await fit(undated, { pooled: true })),
      dated: learnt(await fit(await dated(), { period: 'month' })),
      races: learnt(await fit(await dated(RACES), { period: 'quarter' })),
      chosen: shapeOf(modelFields(await fit(await dated()))),
    };
  },

  async 'following a stream of dated results'() {
    const first = await fit(await dated(MATCHES.slice(0, 2000)), GIVEN);
    const data = await first.dataset.append({ comparisons: MATCHES.slice(2000) });
    const { spread, drift, period } = first;
    return modelFields(await fit(data, { spread, drift, period, warmStart: first }));
  },

  async 'likely ranks of a sparse fit'() {
    const bare = await fit(await Dataset.fromRows({ comparisons: MATCHES }), { tau: 0.01 });
    const data = await Dataset.fromRows({ comparisons: PLAIN_GAMES, ...COVARIATE_ITEMS });
    const model = await fit(data, { lambda: 25 });
    return {
      bare: shrunk(await bare.likelyRanks({ draws: DRAWS, k: 3 })),
      covariates: shrunk(await model.likelyRanks({ draws: DRAWS, among: FOUR })),
      standings: await model.standings({ draws: DRAWS, method: 'debiased', top: 3 }),
      freeCoefficients: await model.coefficients({ method: 'full' }),
    };
  },

  // Which pairs are best is a close call between draws, so only the rules are promised.
  async 'next pairs'() {
    const model = await fit(await dated(), GIVEN);
    const exclude = [FOUR.slice(0, 2), { a: FOUR[3], b: FOUR[2] }];
    const allowed = await model.nextPairs({ count: 10, among: FOUR, exclude });
    const options = { count: 4, k: 3, maxPerItem: 1, seed: 5 };
    const apart = await model.nextPairs(options);
    return {
      pairs: shapeOf(apart),
      allowed: allowed.map(({ a, b }) => [a, b].sort().join()).sort(),
      itemsUsed: new Set(apart.flatMap(({ a, b }) => [a, b])).size,
      repeats: JSON.stringify(await model.nextPairs(options)) === JSON.stringify(apart),
    };
  },

  async 'a saved model with times and rankings'() {
    const model = Model.fromBytes(savedSeasons());
    const data = await model.dataset.append({ comparisons: MATCHES.slice(-50), time: 'date' });
    return {
      stored: exactly(fieldsOf(model, 'ids scores alpha beta spread drift period time')),
      model: modelFields(model),
      answers: await answersOf(model),
      history: drawn(await model.history('teamL', { draws: DRAWS })),
      savedAgain: modelFields(Model.fromBytes(model.toBytes())),
      refitted: modelFields(await fit(data, { ...GIVEN, warmStart: model })),
    };
  },
};

const RANKING_USES = {
  async 'rankings in rows'() {
    const data = await Dataset.fromRows({ comparisons: MIXED_RACES, ...COVARIATE_ITEMS });
    const model = await fit(data, { lambda: 10 });
    const twice = [...RACES, { ranking: ['teamA', 'teamB', 'teamA', 'teamC'] }];
    const best = await Dataset.fromRows({ comparisons: twice, repeatedEntrants: 'best' });
    return {
      model: modelFields(model),
      probabilities: fitted(model.winProbabilities(FOUR)),
      compare: await model.compare('teamC', 'teamF', { method: 'full' }),
      coefficients: await model.coefficients(),
      spectral: fitted(await spectralScores(data)),
      dated: modelFields(await fit(await dated(MIXED_RACES), GIVEN)),
      best: modelFields(await fit(best, { tau: 0.01 })),
      twice: await failureOf(() => Dataset.fromRows({ comparisons: twice })),
    };
  },

  async 'rankings and times in arrays'() {
    const side = (name) => MATCHES.map((match) => IDS.indexOf(match[name]));
    const times = (rows) => rows.map(({ date }) => Date.parse(date));
    const data = await Dataset.fromArrays({
      ids: IDS,
      a: side('a'),
      b: side('b'),
      outcome: MATCHES.map(({ outcome }) => outcome),
      time: times(MATCHES),
      timeUnit: 'ms',
      rankings: {
        items: RACES.flatMap(({ ranking }) => ranking.map((id) => IDS.indexOf(id))),
        offsets: Array.from({ length: RACES.length + 1 }, (_, k) => 4 * k),
        places: RACES.flatMap(() => [1, 2, 2, Infinity]),
        count: RACES.map((_, k) => 1 + (k % 3)),
        weight: RACES.map((_, k) => 1 + (k % 2)),
        time: times(RACES),
      },
    });
    return modelFields(await fit(data, GIVEN));
  },
};

export const LIBRARY_USES = { ...POOLED_USES, ...RANKING_USES };
