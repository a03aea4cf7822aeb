import test from 'ava';
import { CURVATURE } from '../../lib/engine/engine.js';
import { foldsOf } from '../../lib/engine/passes/folds.js';
import { oneWayItems } from '../../lib/engine/passes/one-way.js';
import { profileOf } from '../../lib/engine/passes/profile.js';
import { makeTimeline } from '../../lib/engine/passes/timeline.js';
import { countRanks } from '../../lib/engine/passes/contrasts.js';
import { fitFreeScores } from '../../lib/engine/passes/free-scores.js';
import { totalsOf } from '../../lib/engine/passes/totals.js';
import { Task } from '../../lib/engine/task.js';
import { testBoth } from '../helpers/backends.js';
import { pack, sequence, table } from '../helpers/dense.js';
import { PlainModel } from '../helpers/plain-model.js';
import { randomInput, randomSource } from '../helpers/problems.js';

const PASSES = {
  countRanks,
  freeScores: fitFreeScores,
  totals: totalsOf,
  profile: profileOf,
  oneWayItems,
  timeline: makeTimeline,
  /** A fit that leaves one fold out, if the request has a `holdOut`. */
  async fit({ holdOut, ...request }, task) {
    if (!holdOut) return task.engine.fit(request, task);
    const { training, heldOut } = await (await foldsOf(request.graph, holdOut, task))(holdOut.fold);
    const steps = await task.engine.fit({ ...request, graph: training, heldOut }, task);
    const { weight } = await totalsOf(heldOut, task);
    return steps.map((step) => ({ ...step, heldOutWeight: weight }));
  },
};

/** `run(operation, request)` on one back end. */
export function runner(options) {
  return (operation, request) =>
    Task.run(options, (task) => (PASSES[operation] ?? task.engine[operation])(request, task));
}

/** A system with free scores and no penalty, but for `parts`. */
export function systemOf({ graph, point }, parts = {}) {
  const n = graph.itemCount;
  return {
    graph,
    point,
    covariates: pack(table(n, 0)),
    free: indexes(n),
    penalty: { precision: 0, ridge: new Float64Array(0) },
    variance: CURVATURE,
    floating: new Int32Array(n).fill(parts.free || parts.penalty ? -1 : 0),
    ...parts,
  };
}

/** Like `run`, for the operations of a prepared system. */
export async function prepare(run, system) {
  const prepared = await run('prepare', system);
  const ask = (operation, request) => Task.run({}, (task) => prepared[operation](request, task));
  return { ask, release: prepared.release };
}

export function testEngines(title, body, declare = test) {
  testBoth(title, (t, options) => body(t, runner(options)), declare);
}

export function rowsOf(input) {
  const rows = {
    itemCount: input.itemCount,
    clusterCount: input.cluster?.reduce((count, cluster) => Math.max(count, cluster + 1), 0) ?? 0,
    contextCount: input.context?.names.length ?? 0,
  };
  for (const name of ['a', 'b', 'outcome', 'count', 'weight', 'cluster', 'context']) {
    const values = name === 'context' ? input.context?.values : input[name];
    if (values) rows[name] = Float64Array.from(values);
  }
  return rows;
}

export async function graphOf(run, input) {
  return (await run('fold', rowsOf(input))).graph;
}

export function pointAt(place, n) {
  return { scores: Float64Array.from(place.slice(0, n)), gamma: Float64Array.from(place.slice(n)) };
}

/** A seeded problem as both the engine and the plain model see it, with a point to look at. */
export async function setUp(run, recipe) {
  const input = randomInput(recipe);
  const plain = new PlainModel(input);
  const random = randomSource(7);
  const place = sequence(plain.n + plain.q, (k) => random.normal() * (k < plain.n ? 0.7 : 0.05));
  const graph = await graphOf(run, input);
  return { input, plain, graph, covariates: pack(plain.x), place, point: pointAt(place, plain.n) };
}

export const indexes = (count, entry) => Uint32Array.from(sequence(count, entry));
