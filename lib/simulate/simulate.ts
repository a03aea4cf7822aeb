import { Dataset } from '../data/dataset.js';
import { addScaled, times, zeros } from '../engine/matrix.js';
import { RUN_OPTIONS, Task, type Run } from '../engine/task.js';
import { checkSeed } from '../inference/options.js';
import { inSlices, type Control } from '../support/control.js';
import { CareRankError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import {
  checkChoice,
  checkInteger,
  checkKeys,
  checkLimit,
  checkNumber,
  invalidOption,
} from '../support/options.js';
import { range } from '../support/sort.js';
import { drawEdges, drawPairs, GRAPHS, type GraphKind, type Sides } from './pairing.js';
import { Random } from './random.js';

export interface SimulateOptions extends Run {
  items: number;
  /** How many standard normal covariates, named x1, x2, …; 3 by default. */
  covariates?: number;
  /** How many items get an intrinsic score, of size 1 to 2 and either sign; by default 1 in 20. */
  nonZero?: number;
  /** How many comparisons, between pairs drawn as `graph` says; by default 30 for each item. */
  comparisons?: number;
  /** Popularity ∝ rank^−0.9 under `'zipf'`; opponents within 1% in skill order under `'matchmaking'`. */
  graph?: GraphKind;
  /** In place of `comparisons`: the chance that a pair meets, which it then does `repeats` times. */
  edgeProbability?: number;
  repeats?: number;
  seed?: number;
}

export interface Truth {
  alpha: Float64Array;
  beta: Float64Array;
  /** α + x'β, with x centred. */
  scores: Float64Array;
  /** The ids whose α is not 0. */
  support: string[];
}

/** What `Dataset.fromArrays` takes. */
export interface SimulatedInput extends Sides {
  ids: string[];
  outcome: Uint8Array;
  covariates?: { names: string[]; values: Float64Array };
}

export interface Simulation {
  dataset: Dataset;
  truth: Truth;
  input: SimulatedInput;
}

const PAIRING = ['comparisons', 'graph', 'edgeProbability', 'repeats'];
const OPTIONS = [...RUN_OPTIONS, ...PAIRING, 'items', 'covariates', 'nonZero', 'seed'];
/** The standard deviation of the part of the scores that covariates explain. */
const EXPLAINED_SPREAD = 0.8;

type Pairing = (scores: Float64Array, random: Random, control: Control) => Promise<Sides>;

function pairingOf(options: SimulateOptions): Pairing {
  const { items, edgeProbability: chance } = options;
  const { comparisons = 30 * items, graph = 'uniform', repeats = 1 } = options;
  const clash = chance === undefined ? options.repeats : (options.comparisons ?? options.graph);
  if (clash !== undefined) {
    const message = 'Give either comparisons and graph, or edgeProbability and repeats.';
    throw new CareRankError('INVALID_OPTION', message);
  }
  if (chance === undefined) {
    checkInteger('comparisons', comparisons, 1, LIMITS.records);
    checkChoice('graph', graph, GRAPHS);
    return (scores, random, control) => drawPairs(graph, comparisons, scores, random, control);
  }
  checkNumber('edgeProbability', chance, 'a number above 0 and at most 1', (p) => p > 0 && p <= 1);
  checkInteger('repeats', repeats, 1);
  const expected = Math.ceil((chance * repeats * items * (items - 1)) / 2);
  checkLimit('comparisons', expected, LIMITS.records);
  return (_scores, random, control) => drawEdges(items, chance, repeats, random, control);
}

function drawAlpha(itemCount: number, nonZero: number, random: Random): Float64Array {
  const [alpha, order] = [new Float64Array(itemCount), range(itemCount)];
  for (let k = 0; k < nonZero; k++) {
    const pick = k + random.below(itemCount - k);
    alpha[order[pick]] = (1 + random.uniform()) * (random.uniform() < 0.5 ? -1 : 1);
    order[pick] = order[k];
  }
  return alpha;
}

/** The arrays and their truth, without building a Dataset. */
export async function simulateArrays(
  options: SimulateOptions,
  control: Control,
): Promise<Omit<Simulation, 'dataset'>> {
  const n = checkInteger('items', options.items, 2, LIMITS.items);
  const { covariates: d = Math.min(3, n - 2), nonZero = Math.floor(n / 20) } = options;
  checkInteger('covariates', d, 0, LIMITS.covariates);
  checkLimit('items × covariates', n * d, LIMITS.covariateCells);
  if (checkInteger('nonZero', nonZero, 0) > n)
    throw invalidOption('nonZero', `at most the ${n} items`, nonZero);
  const pair = pairingOf(options);
  const random = new Random(checkSeed(options.seed));

  const x = zeros(n, d);
  const ids: string[] = [];
  await inSlices(control, n, 100 + 50 * d, (begin, end) => {
    for (let item = begin; item < end; item++) ids.push(String(item));
    for (let k = begin * d; k < end * d; k++) x.values[k] = random.normal();
  });
  const direction = new Float64Array(d).map(() => random.normal());
  const length = Math.hypot(...direction);
  const beta = direction.map((value) => (EXPLAINED_SPREAD * value) / length);
  const alpha = drawAlpha(n, nonZero, random);
  const explained = times(x, beta);
  const mean = explained.reduce((sum, value) => sum + value / n, 0);
  const scores = explained.map((value) => value - mean);
  addScaled(scores, 1, alpha);

  const { a, b } = await pair(scores, random, control);
  const outcome = new Uint8Array(a.length);
  await inSlices(control, a.length, 50, (begin, end) => {
    for (let row = begin; row < end; row++) {
      outcome[row] = Number(random.uniform() * (1 + Math.exp(scores[b[row]] - scores[a[row]])) < 1);
    }
    control.progress(a.length + end, 2 * a.length);
  });
  const names = Array.from(beta, (_, k) => `x${k + 1}`);
  return {
    input: { ids, a, b, outcome, ...(d > 0 && { covariates: { names, values: x.values } }) },
    truth: { alpha, beta, scores, support: ids.filter((_, item) => alpha[item] !== 0) },
  };
}

/** Draws a data set from the model. The same options give the same data on either back end. */
export async function simulate(options: SimulateOptions): Promise<Simulation> {
  checkKeys(options, OPTIONS, 'simulate');
  const given = { ...options };
  const { signal, threads, backend } = given;
  const { input, truth } = await Task.run(given, (task) => {
    task.stage('simulating');
    return simulateArrays(given, task);
  });
  return { dataset: await Dataset.fromArrays(input, { signal, threads, backend }), truth, input };
}
