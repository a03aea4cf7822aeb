import { inSlices } from '../../../support/control.js';
import { range, sortIndexes } from '../../../support/sort.js';
import { LANES, RANK_COLUMNS, type RankStatistic } from '../../engine.js';
import { sumOf } from '../../matrix.js';
import { LargestValues } from './extremes.js';
import type { Sampler } from './sampler.js';
import { shrink } from './mixture.js';

const { bestRank, worstRank, lower, upper, mean, meanSquare, topShare } = RANK_COLUMNS;
const WIDTH = RANK_COLUMNS.count;
/** The columns before the mean are extremes. The lower ones are kept as their negatives. */
const EXTREMES = mean;

export async function rankDraws(sampler: Sampler, statistic: RankStatistic): Promise<Float64Array> {
  const { among, keep, top, shrinkage } = statistic;
  const { control, request } = sampler;
  const extremes = new LargestValues(among.length * EXTREMES, keep, -Infinity);
  const values = new Float64Array(among.length * WIDTH);
  const scores = new Float64Array(among.length);
  const positions = range(among.length);
  for await (const block of sampler.blocks()) {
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
          values[m * WIDTH + mean] += score / request.draws;
          values[m * WIDTH + meanSquare] += (score * score) / request.draws;
          if (rank <= top) values[m * WIDTH + topShare] += 1 / request.draws;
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
