import { inSlices, type Control } from '../../../support/control.js';
import { LANES, RANK_COLUMNS, type BootstrapRequest, type RankStatistic } from '../../engine.js';
import { exactMaxima } from './exact-maxima.js';
import type { Blocks } from './sampler.js';
import { separableMaxima } from './separable-maxima.js';
import { range, sortIndexes } from '../../../support/sort.js';
import { sumOf } from '../../matrix.js';
import { shrink } from './mixture.js';

/** For each of many items, the few largest of a stream of values. */
class LargestValues {
  readonly #heaps: Float32Array;

  constructor(
    count: number,
    readonly keep: number,
    floor: number,
  ) {
    this.#heaps = new Float32Array(count * keep).fill(floor);
  }

  offer(item: number, value: number): void {
    const heaps = this.#heaps;
    const root = item * this.keep;
    if (!(value > heaps[root])) return;
    let at = 0;
    for (let child = 1; child < this.keep; child = 2 * at + 1) {
      if (child + 1 < this.keep && heaps[root + child + 1] < heaps[root + child]) child++;
      if (value <= heaps[root + child]) break;
      heaps[root + at] = heaps[root + child];
      at = child;
    }
    heaps[root + at] = value;
  }

  least(item: number): number {
    return this.#heaps[item * this.keep];
  }
}

async function perDraw(
  blocks: Blocks,
  draws: number,
  reduce: (noise: Float64Array) => Float64Array | Promise<Float64Array>,
): Promise<Float64Array> {
  const values = new Float64Array(draws);
  for await (const { first, count, noise } of blocks) {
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

const { bestRank, worstRank, lower, upper, mean, meanSquare, topShare } = RANK_COLUMNS;
const WIDTH = RANK_COLUMNS.count;
/** The columns before the mean are extremes. The lower ones are kept as their negatives. */
const EXTREMES = mean;

async function rankDraws(
  blocks: Blocks,
  draws: number,
  statistic: RankStatistic,
  control: Control,
): Promise<Float64Array> {
  const { among, keep, top, shrinkage } = statistic;
  const extremes = new LargestValues(among.length * EXTREMES, keep, -Infinity);
  const values = new Float64Array(among.length * WIDTH);
  const scores = new Float64Array(among.length);
  const positions = range(among.length);
  for await (const block of blocks) {
    if (shrinkage) await shrink(shrinkage, block, control);
    for (let lane = 0; lane < block.count; lane++) {
      for (let m = 0; m < among.length; m++)
        scores[m] = statistic.scores[among[m]] + block.noise[among[m] * LANES + lane];
      const centre = sumOf(scores) / among.length;
      const order = await sortIndexes(positions, (a, b) => scores[b] - scores[a], control);
      await inSlices(control, among.length, 50, (begin, end) => {
        for (let rank = begin + 1; rank <= end; rank++) {
          const m = order[rank - 1];
          const score = scores[m] - centre;
          extremes.offer(m * EXTREMES + bestRank, -rank);
          extremes.offer(m * EXTREMES + worstRank, rank);
          extremes.offer(m * EXTREMES + lower, -score);
          extremes.offer(m * EXTREMES + upper, score);
          values[m * WIDTH + mean] += score / draws;
          values[m * WIDTH + meanSquare] += (score * score) / draws;
          if (rank <= top) values[m * WIDTH + topShare] += 1 / draws;
        }
      });
    }
  }
  for (let m = 0; m < among.length; m++) {
    for (const column of [bestRank, lower])
      values[m * WIDTH + column] = -extremes.least(m * EXTREMES + column);
    for (const column of [worstRank, upper])
      values[m * WIDTH + column] = extremes.least(m * EXTREMES + column);
  }
  return values;
}

export async function reduceDraws(
  blocks: Blocks,
  { statistic, estimator, draws }: BootstrapRequest,
  control: Control,
): Promise<Float64Array> {
  const n = estimator.rows.rows;
  if (statistic.kind === 'largest') {
    return perDraw(blocks, draws, (noise) => largestMagnitudes(noise, n));
  }
  if (statistic.kind === 'ranks') return rankDraws(blocks, draws, statistic, control);
  if (!('contrasts' in statistic)) {
    const isRaw = statistic.kind === 'draws';
    const values = new Float64Array(isRaw ? draws * n : n);
    for await (const { first, count, noise } of blocks) {
      for (let item = 0; item < n; item++) {
        for (let lane = 0; lane < count; lane++) {
          if (isRaw) values[(first + lane) * n + item] = noise[item * LANES + lane];
          else values[item] += noise[item * LANES + lane] ** 2 / draws;
        }
      }
    }
    return values;
  }
  const { contrasts, twoSided } = statistic;
  const maxima = await (contrasts.precision
    ? exactMaxima(contrasts, contrasts.precision, twoSided, control)
    : separableMaxima(contrasts, twoSided, control));
  if (statistic.kind === 'simultaneous') return perDraw(blocks, draws, maxima.overall);
  const largest = new LargestValues(contrasts.asked.length, statistic.keep, 0);
  for await (const { count, noise } of blocks) {
    await maxima.perItem(noise, (m, row) => {
      for (let lane = 0; lane < count; lane++) largest.offer(m, row[lane]);
    });
  }
  return new Float64Array(contrasts.asked.length).map((_, m) => largest.least(m));
}
