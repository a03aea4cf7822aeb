import type { Control } from '../../../support/control.js';
import { LANES, type Bootstrap, type BootstrapRequest } from '../../engine.js';
import type { Maxima } from './contrasts.js';
import { exactMaxima } from './exact-maxima.js';
import { Sampler } from './sampler.js';
import { separableMaxima } from './separable-maxima.js';

/** body(first draw, draws in the block, noise) */
async function forEachBlock(
  sampler: Sampler,
  body: (first: number, count: number, noise: Float64Array) => void | Promise<void>,
): Promise<void> {
  const { draws, statistic } = sampler.request;
  const firstBlock = statistic.kind === 'draws' ? statistic.firstBlock : 0;
  for (let first = 0; first < draws; first += LANES) {
    const count = Math.min(LANES, draws - first);
    await body(first, count, await sampler.draw(firstBlock + first / LANES));
    sampler.control.progress(first + count, draws);
  }
}

async function perDraw(
  sampler: Sampler,
  reduce: (noise: Float64Array) => Float64Array | Promise<Float64Array>,
): Promise<Float64Array> {
  const values = new Float64Array(sampler.request.draws);
  await forEachBlock(sampler, async (first, count, noise) => {
    values.set((await reduce(noise)).subarray(0, count), first);
  });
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

async function rawDraws(sampler: Sampler): Promise<Float64Array> {
  const n = sampler.request.graph.itemCount;
  const values = new Float64Array(sampler.request.draws * n);
  await forEachBlock(sampler, (first, count, noise) => {
    for (let item = 0; item < n; item++) {
      for (let lane = 0; lane < count; lane++)
        values[(first + lane) * n + item] = noise[item * LANES + lane];
    }
  });
  return values;
}

/** Puts `value` in place of the least of the heap at `root`. */
function replaceLeast(heaps: Float32Array, root: number, keep: number, value: number): void {
  let at = 0;
  for (let child = 1; child < keep; child = 2 * at + 1) {
    if (child + 1 < keep && heaps[root + child + 1] < heaps[root + child]) child++;
    if (value <= heaps[root + child]) break;
    heaps[root + at] = heaps[root + child];
    at = child;
  }
  heaps[root + at] = value;
}

async function marginal(
  sampler: Sampler,
  maxima: Maxima,
  count: number,
  keep: number,
): Promise<Float64Array> {
  const { graph } = sampler.request;
  const room = Math.max(2 ** 22, 64 * graph.itemCount + 2 * graph.first.length);
  const turn = Math.max(1, Math.floor(room / keep));
  const values = new Float64Array(count);
  for (let begin = 0; begin < count; begin += turn) {
    const end = Math.min(count, begin + turn);
    const heaps = new Float32Array((end - begin) * keep);
    await forEachBlock(sampler, (_first, draws, noise) =>
      maxima.perItem(noise, begin, end, (position, row) => {
        const root = (position - begin) * keep;
        for (let lane = 0; lane < draws; lane++) {
          if (row[lane] > heaps[root]) replaceLeast(heaps, root, keep, row[lane]);
        }
      }),
    );
    for (let position = begin; position < end; position++)
      values[position] = heaps[(position - begin) * keep];
  }
  return values;
}

async function reduceDraws(sampler: Sampler): Promise<Float64Array> {
  const { statistic, graph } = sampler.request;
  if (statistic.kind === 'draws') return rawDraws(sampler);
  if (statistic.kind === 'largest') {
    return perDraw(sampler, (noise) => largestMagnitudes(noise, graph.itemCount));
  }
  const { contrasts, twoSided } = statistic;
  const maxima = await (contrasts.precision
    ? exactMaxima(contrasts, contrasts.precision, twoSided, sampler.control)
    : separableMaxima(contrasts, twoSided, sampler.control));
  if (statistic.kind === 'simultaneous') return perDraw(sampler, maxima.overall);
  return marginal(sampler, maxima, contrasts.asked.length, statistic.keep);
}

export async function bootstrap(request: BootstrapRequest, control: Control): Promise<Bootstrap> {
  const sampler = await Sampler.create(request, control);
  return { values: await reduceDraws(sampler), converged: sampler.converged };
}
