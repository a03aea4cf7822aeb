import { forEachIndex, type Control } from '../../../support/control.js';
import { LANES, type Contrasts, type Matrix } from '../../engine.js';
import { sameLists, type Maxima } from './contrasts.js';

const ROUNDING_ROOM = 1.001;

/** Per position: ξ² times its bound is at least each squared ratio in which it has the larger |u|. */
async function findBounds(
  { asked, group, variance }: Contrasts,
  precision: Matrix,
  control: Control,
): Promise<{ bounds: Float64Array; shares: Float64Array }> {
  const count = asked.length;
  const own = Float64Array.from(asked, (item) => (group[item] < 0 ? 1 : variance[item]));
  const groupWeight = new Float64Array(group.length + 1);
  for (let m = 0; m < count; m++) groupWeight[group[asked[m]] + 1] += 1 / own[m];
  const bounds = new Float64Array(count);
  await forEachIndex(control, count, 2 * count, (m) => {
    let widest = 0;
    for (let k = 0; k < count; k++) {
      widest = Math.max(widest, precision.values[m * count + k] ** 2 * (own[m] + own[k]));
    }
    bounds[m] = (ROUNDING_ROOM * 2 * widest) / own[m];
  });
  return { bounds, shares: own.map((v, m) => 1 / v / groupWeight[group[asked[m]] + 1]) };
}

export async function exactMaxima(
  contrasts: Contrasts,
  precision: Matrix,
  twoSided: boolean,
  control: Control,
): Promise<Maxima> {
  const { asked, among, group } = contrasts;
  const pruning = sameLists(asked, among)
    ? await findBounds(contrasts, precision, control)
    : undefined;
  const column = new Float64Array(among.length);
  const reach = new Float64Array(asked.length);
  const centres = new Float64Array(group.length + 1);

  function readLane(noise: Float64Array, lane: number): void {
    for (let k = 0; k < among.length; k++) column[k] = noise[among[k] * LANES + lane];
  }

  /** G_m in the lane that was last read. */
  function rowMaximum(m: number, value: number, bothSides: boolean): number {
    let [above, below] = [0, 0];
    for (let k = 0, row = m * column.length; k < column.length; k++) {
      const ratio = (column[k] - value) * precision.values[row + k];
      if (ratio > above) above = ratio;
      if (ratio < below) below = ratio;
    }
    return bothSides ? Math.max(above, -below) : above;
  }

  function findReach(bounds: Float64Array, shares: Float64Array): number {
    for (const item of asked) centres[group[item] + 1] = 0;
    for (let m = 0; m < asked.length; m++) centres[group[asked[m]] + 1] += shares[m] * column[m];
    let leader = 0;
    for (let m = 0; m < asked.length; m++) {
      reach[m] = (column[m] - centres[group[asked[m]] + 1]) ** 2 * bounds[m];
      if (reach[m] > reach[leader]) leader = m;
    }
    return leader;
  }

  return {
    async overall(noise) {
      // Over all ordered pairs, the one-sided maximum is the two-sided one.
      const bothSides = twoSided || pruning !== undefined;
      const best = new Float64Array(LANES);
      for (let lane = 0; lane < LANES && asked.length > 0; lane++) {
        readLane(noise, lane);
        if (pruning) {
          const leader = findReach(pruning.bounds, pruning.shares);
          best[lane] = rowMaximum(leader, column[leader], true);
        }
        for (let m = 0; m < asked.length; m++) {
          if (pruning && reach[m] <= best[lane] ** 2) continue;
          const value = noise[asked[m] * LANES + lane];
          best[lane] = Math.max(best[lane], rowMaximum(m, value, bothSides));
        }
        await control.pace();
      }
      return best;
    },

    async perItem(noise, receive) {
      const maxima = new Float64Array(asked.length * LANES);
      for (let lane = 0; lane < LANES; lane++) {
        readLane(noise, lane);
        for (let m = 0; m < asked.length; m++) {
          const value = noise[asked[m] * LANES + lane];
          maxima[m * LANES + lane] = rowMaximum(m, value, twoSided);
        }
        await control.pace();
      }
      for (let m = 0; m < asked.length; m++) {
        receive(m, maxima.subarray(m * LANES, (m + 1) * LANES));
      }
    },
  };
}
