/* Who meets whom, whatever the results: means over each item's opponents, and the size of its circle. */
import type { DatasetState } from '../data/state.js';
import { at, sumOf, tabulate } from '../engine/matrix.js';
import { atEqualScores } from '../fitted/algebra.js';
import type { Problem } from '../fitted/problem.js';
import { inSlices } from '../support/control.js';
import { hash } from '../support/hash.js';

/** A walk from opponent to opponent this long covers a league, but only a stretch of a ladder. */
const STEPS = 16;
/** The chance that a step is taken. Below 1, a walk between two camps does not swing for ever. */
const MOVING = 0.75;
/** Walks times items, and bounds on the walks. */
const WALKS = { inAll: 1 << 16, least: 8, most: 32 };
/** Fewer groups than this, beyond those that never meet, are none. */
const NO_GROUP = 0.02;

export interface Circles {
  /** One over the number of items that a walk from each one is spread over; 0 if never compared. */
  inverseSizes: Float64Array;
  /** Whether walks soon forget where they began, so that there are no leagues and no ladder. */
  isWellMixed: boolean;
}

const KNOWN = new WeakMap<DatasetState, Circles>();

/** Random signs, averaged over opponents again and again, keep a variance of one over the circle's size. */
async function walk(problem: Problem): Promise<Circles> {
  const { data, design, task } = problem;
  const { component, componentCount } = data.survey;
  const { compared } = design;
  const count = Math.min(
    WALKS.most,
    Math.max(WALKS.least, Math.floor(WALKS.inAll / compared.length)),
  );
  const signs = await tabulate(task, data.ids.length, count, () => 0);
  compared.forEach((item, place) => {
    for (let k = 0; k < count; k++) signs.values[item * count + k] = hash(k, place) & 1 ? 1 : -1;
  });
  const inverseSizes = new Float64Array(data.ids.length);
  for (let step = 1; ; step++) {
    const { border, diagonal } = await atEqualScores(task, data.graph, signs);
    const sums = new Float64Array(componentCount * count);
    const sizes = new Float64Array(componentCount);
    await inSlices(task, compared.length, 10 * count, (begin, end) => {
      for (const item of compared.subarray(begin, end)) {
        inverseSizes[item] = 0;
        sizes[component[item]]++;
        for (let k = 0; k < count; k++) {
          signs.values[item * count + k] -= (MOVING * at(border, item, k)) / diagonal[item];
          inverseSizes[item] += at(signs, item, k) ** 2 / count;
          sums[component[item] * count + k] += at(signs, item, k);
        }
      }
    });
    const ofComponents = sums.map((sum, k) => sum ** 2 / sizes[Math.floor(k / count)] / count);
    const isWellMixed = sumOf(inverseSizes) - sumOf(ofComponents) < NO_GROUP;
    if (isWellMixed || step === STEPS) return { inverseSizes, isWellMixed };
  }
}

export async function circlesOf(problem: Problem): Promise<Circles> {
  const circles = KNOWN.get(problem.data) ?? (await walk(problem));
  KNOWN.set(problem.data, circles);
  return circles;
}
