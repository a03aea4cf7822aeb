/*
 * Each item's level, under the prior that it is like those it meets: α less its opponents' mean α is
 * N(0, σ²), a simultaneous autoregression (Whittle, 1954). That leaves leagues and ladders free, so a
 * second block holds each circle's level loosely, and it never rests on a handful of games alone.
 */
import type { Graph } from '../engine/graph.js';
import { at, scaledRows, sumOf, zeros } from '../engine/matrix.js';
import { atEqualScores } from '../fitted/algebra.js';
import { componentSums, type Problem } from '../fitted/problem.js';
import { forEachIndex } from '../support/control.js';
import { hash } from '../support/hash.js';
import { eachAlone } from './columns.js';
import type { Effect, Search } from './effect.js';
import { field, priorMeans, spreadBlock } from './field.js';

/** The standard deviation of a whole circle's level, in log-odds. */
const CIRCLE_DEVIATION = 1.5;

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

const KNOWN = new WeakMap<Graph, Circles>();

/** Random signs, averaged over opponents again and again, keep a variance of one over the circle's size. */
async function walk(problem: Problem): Promise<Circles> {
  const { data, design, task } = problem;
  const { component, componentCount } = data.survey;
  const { compared } = design;
  const affordable = Math.floor(WALKS.inAll / compared.length);
  const count = Math.min(WALKS.most, Math.max(WALKS.least, affordable));
  const signs = zeros(data.ids.length, count);
  compared.forEach((item, place) => {
    for (let k = 0; k < count; k++) signs.values[item * count + k] = hash(k, place) & 1 ? 1 : -1;
  });
  const inverseSizes = new Float64Array(data.ids.length);
  const sizes = componentSums(problem, () => 1);
  for (let step = 1; ; step++) {
    const { border, diagonal } = await atEqualScores(task, data.graph, signs);
    const sums = new Float64Array(componentCount * count);
    await forEachIndex(task, compared.length, 10 * count, (place) => {
      const item = compared[place];
      inverseSizes[item] = 0;
      for (let k = 0; k < count; k++) {
        signs.values[item * count + k] -= (MOVING * at(border, item, k)) / diagonal[item];
        inverseSizes[item] += at(signs, item, k) ** 2 / count;
        sums[component[item] * count + k] += at(signs, item, k);
      }
    });
    const ofComponents = sums.map((sum, k) => sum ** 2 / sizes[Math.floor(k / count)] / count);
    const isWellMixed = sumOf(inverseSizes) - sumOf(ofComponents) < NO_GROUP;
    if (isWellMixed || step === STEPS) return { inverseSizes, isWellMixed };
  }
}

export async function circlesOf(problem: Problem): Promise<Circles> {
  const circles = KNOWN.get(problem.data.graph) ?? (await walk(problem));
  KNOWN.set(problem.data.graph, circles);
  return circles;
}

export const opponents: Effect = {
  ...field,
  name: 'opponents',
  request: (_problem, { prior, spread }) =>
    prior === 'opponents' ? { settings: {}, given: { spread } } : undefined,

  async lay(layout, request, problem) {
    const laid = await field.lay(layout, request, problem);
    return { ...laid, extras: request.extras ?? (await circlesOf(problem)).inverseSizes };
  },

  async blocks(own, problem) {
    const { data, design, task } = problem;
    const local = spreadBlock(own, problem);
    const deviation = { ...(local.deviation as Search), unfixed: sumOf(own.extras) };
    const values = own.extras.map(Math.sqrt);
    const terms = { ...eachAlone(own), values };
    const means = await scaledRows(task, priorMeans(design), values);
    return [
      { ...local, deviation, opponents: data.graph },
      { name: 'circle', terms, means, deviation: CIRCLE_DEVIATION },
    ];
  },

  /** An item with no opponents could be anywhere in the field. */
  *reader(_own, { means }, { survey: { component } }) {
    const levels = means.subarray(0, component.length).filter((_, item) => component[item] >= 0);
    yield;
    const ofField = sumOf(levels.map((level) => level ** 2)) / levels.length;
    return (item, _view, reading) => {
      reading.add(item, 1);
      if (component[item] < 0) reading.variance += ofField;
    };
  },

  *fault({ extras }, _view, { ids }) {
    yield;
    const isSound = extras.length === ids.length && extras.every((value) => value >= 0);
    return isSound ? undefined : 'its circles are out of range';
  },
};
