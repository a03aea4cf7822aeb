import test from 'ava';
import { Task } from '../../lib/engine/task.js';
import { testBoth } from '../helpers/backends.js';
import { pack, sequence } from '../helpers/dense.js';
import { PlainModel } from '../helpers/plain-model.js';
import { randomInput, randomSource } from '../helpers/problems.js';

/** `run(operation, request)` on one back end. */
export function runner(options) {
  return (operation, request) => Task.run(options, (task) => task.engine[operation](request, task));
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
