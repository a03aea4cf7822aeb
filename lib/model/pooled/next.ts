/* `model.nextPairs`: checks the request, and finds the pooled posterior that the choice rests on. */
import type { Id } from '../../data/input.js';
import { inseparables } from '../../effects/teams.js';
import { RUN_OPTIONS, type Run } from '../../engine/task.js';
import { fittedFrom, itemOf, listed } from '../../inference/analysis.js';
import type { Analysis, Fitted } from '../../inference/analysis.js';
import { checkSeed, isIterable } from '../../inference/options.js';
import { LIMITS } from '../../support/limits.js';
import { checkInteger, invalidOption } from '../../support/options.js';
import { positionsIn, range } from '../../support/sort.js';
import { chanceFrom } from '../forecast/games.js';
import { varianceFinder } from '../predict.js';
import { fitPooled } from './fit.js';
import { pickPairs, type Wishes } from './next-pairs.js';

export interface NextPairsOptions extends Run {
  /** How many pairs; fewer come back if fewer are allowed. */
  count: number;
  /** Aims at finding the best k, rather than the whole ranking. */
  k?: number;
  /** The items that may be paired; by default all, compared or not. */
  among?: Iterable<Id>;
  /** Pairs not to offer, in either order, such as those already out for judging. */
  exclude?: Iterable<readonly [Id, Id] | { a: Id; b: Id }>;
  /** The most pairs that one item may be in. */
  maxPerItem?: number;
  /** Breaks ties and orders the sides; 1 by default. */
  seed?: number;
}

export interface NextPair {
  a: string;
  b: string;
  /** That a beats b, by this model. */
  winProbability: number;
}

/** The model itself if it is pooled, and otherwise a pooled fit to its data. */
function pooledView(analysis: Analysis): Promise<Fitted> | Fitted {
  const { fitted, data, design, task } = analysis;
  if (fitted.fit.posterior) return fitted;
  return analysis.cached('pooled view', async () => {
    const settings = { drift: 0, tolerance: 1e-2, maxIterations: 200, earlier: fitted };
    const fit = await fitPooled({ data, design, task }, settings);
    return fittedFrom({ data, fit }, task);
  });
}

export const NEXT_OPTIONS = [
  ...RUN_OPTIONS,
  'count',
  'k',
  'among',
  'exclude',
  'maxPerItem',
  'seed',
];

export function* idsOfPairs(exclude: unknown = []): Generator<unknown[]> {
  const expected = 'a list of pairs, each [a, b] or { a, b }';
  if (!isIterable(exclude)) throw invalidOption('exclude', expected, exclude);
  for (const pair of exclude) {
    const { a, b } = Object(pair) as { a?: unknown; b?: unknown };
    const ids: unknown[] = Array.isArray(pair) ? pair : [a, b];
    if (ids.length !== 2 || ids.includes(undefined)) throw invalidOption('exclude', expected, pair);
    yield ids;
  }
}

/** A score's variance. That takes team-mates as known, so what they always share is added. */
function doubtFinder(pooled: Fitted): (item: number) => number {
  const varianceOf = varianceFinder(pooled);
  const unsplit = new Map<number, number>();
  for (const group of inseparables(pooled.data)) {
    for (const item of group) unsplit.set(item, varianceOf() * (1 - 1 / group.length));
  }
  return (item) => varianceOf(item) + (unsplit.get(item) ?? 0);
}

export function checkWishes(options: NextPairsOptions): Omit<Wishes, 'excluded'> {
  const optional = (name: 'k' | 'maxPerItem'): number | undefined =>
    options[name] === undefined ? undefined : checkInteger(name, options[name], 1);
  return {
    count: checkInteger('count', options.count, 0, LIMITS.differences),
    top: optional('k'),
    maxPerItem: optional('maxPerItem') ?? Infinity,
    seed: checkSeed(options.seed),
  };
}

export async function nextPairs(
  analysis: Analysis,
  options: NextPairsOptions,
): Promise<NextPair[]> {
  const { data, fitted, task } = analysis;
  const asked = checkWishes(options);
  const incomplete = new Set(data.incomplete);
  const scored = range(data.ids.length).filter((item) => !incomplete.has(item));
  const among = await listed(analysis, 'among', scored);
  const positions = positionsIn(among, data.ids.length);
  const excluded: number[][] = [];
  for (const ids of idsOfPairs(options.exclude)) {
    excluded.push(ids.map((id) => positions[itemOf(data, id, 'exclude')]));
    await task.pace();
  }
  const pooled = await pooledView(analysis);
  task.stage('choosing pairs');
  const field = {
    scores: Float64Array.from(among, (item) => pooled.point.scores[item]),
    variances: Float64Array.from(among, doubtFinder(pooled)),
    group: Int32Array.from(among, (item) => data.survey.component[item]),
  };
  const pairs = await pickPairs(field, { ...asked, excluded }, task);
  const { scores } = fitted.point;
  const varianceOf = varianceFinder(fitted);
  return pairs.map((pair) => {
    const [a, b] = pair.map((m) => among[m]);
    const lead = { mean: scores[a] - scores[b], variance: varianceOf(a) + varianceOf(b) };
    return { a: data.ids[a], b: data.ids[b], winProbability: chanceFrom(lead) };
  });
}
