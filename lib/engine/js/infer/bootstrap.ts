import type { Control } from '../../../support/control.js';
import { LANES, type Bootstrap, type BootstrapRequest } from '../../engine.js';
import { exactMaxima } from './exact-maxima.js';
import { LargestValues } from './extremes.js';
import type { Prepared } from './prepared-system.js';
import { rankDraws } from './rank-draws.js';
import { Sampler } from './sampler.js';
import { separableMaxima } from './separable-maxima.js';

async function perDraw(
  sampler: Sampler,
  reduce: (noise: Float64Array) => Float64Array | Promise<Float64Array>,
): Promise<Float64Array> {
  const values = new Float64Array(sampler.request.draws);
  for await (const { first, count, noise } of sampler.blocks()) {
    values.set((await reduce(noise)).subarray(0, count), first);
  }
  return values;
}

function largestMagnitudes(noise: Float64Array, itemCount: number): Float64Array {
  const largest = new Float64Array(LANES);
  for (let k = 0; k < itemCount * LANES; k++) {
    const size = Math.abs(noise[k]);
    if (size > largest[k % LANES]) largest[k % LANES] = size;
  }
  return largest;
}

async function rawDraws(sampler: Sampler, n: number): Promise<Float64Array> {
  const values = new Float64Array(sampler.request.draws * n);
  for await (const { first, count, noise } of sampler.blocks()) {
    for (let item = 0; item < n; item++) {
      for (let lane = 0; lane < count; lane++)
        values[(first + lane) * n + item] = noise[item * LANES + lane];
    }
  }
  return values;
}

async function meanSquares(sampler: Sampler, items: number): Promise<Float64Array> {
  const values = new Float64Array(items);
  for await (const { count, noise } of sampler.blocks()) {
    for (let k = 0; k < values.length; k++) {
      for (let lane = 0; lane < count; lane++)
        values[k] += noise[k * LANES + lane] ** 2 / sampler.request.draws;
    }
  }
  return values;
}

async function reduce(sampler: Sampler): Promise<Float64Array> {
  const { statistic, estimator } = sampler.request;
  if (statistic.kind === 'largest') {
    return perDraw(sampler, (noise) => largestMagnitudes(noise, estimator.rows.rows));
  }
  if (statistic.kind === 'ranks') return rankDraws(sampler, statistic);
  if (!('contrasts' in statistic)) {
    return (statistic.kind === 'draws' ? rawDraws : meanSquares)(sampler, estimator.rows.rows);
  }
  const { contrasts, twoSided } = statistic;
  const maxima = await (contrasts.precision
    ? exactMaxima(contrasts, contrasts.precision, twoSided, sampler.control)
    : separableMaxima(contrasts, twoSided, sampler.control));
  if (statistic.kind === 'simultaneous') return perDraw(sampler, maxima.overall);
  const largest = new LargestValues(contrasts.asked.length, statistic.keep, 0);
  for await (const { count, noise } of sampler.blocks()) {
    await maxima.perItem(noise, (m, row) => {
      for (let lane = 0; lane < count; lane++) largest.offer(m, row[lane]);
    });
  }
  return new Float64Array(contrasts.asked.length).map((_, m) => largest.least(m));
}

export async function bootstrap(
  prepared: Prepared,
  request: BootstrapRequest,
  control: Control,
): Promise<Bootstrap> {
  const sampler = new Sampler(prepared, request, control);
  const values = await reduce(sampler);
  return { values, stop: sampler.stop, ownVariances: sampler.ownVariances };
}
