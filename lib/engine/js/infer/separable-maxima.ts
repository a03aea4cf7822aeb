import { forEachIndex, inSlices, type Control } from '../../../support/control.js';
import { LANES, type Contrasts } from '../../engine.js';
import { groupItems, sameLists, type Maxima } from './contrasts.js';

/** In one lane, the values that exceed all those of smaller variance, each with its variance. */
type Front = number[];

/** The squared maximum of (record + value)/σ over the front, or 0. */
function frontMaximum(front: Front, value: number, variance: number): number {
  let best = 0;
  for (let k = 0; k < front.length; k += 2) {
    const gap = front[k] + value;
    if (gap > 0) best = Math.max(best, (gap * gap) / (front[k + 1] + variance));
  }
  return best;
}

function frontsMaximum(front: Front, other: Front): number {
  let best = 0;
  for (let k = 0; k < other.length; k += 2) {
    best = Math.max(best, frontMaximum(front, other[k], other[k + 1]));
  }
  return best;
}

export async function separableMaxima(
  { asked, among, group, variance }: Contrasts,
  twoSided: boolean,
  control: Control,
): Promise<Maxima> {
  const same = sameLists(asked, among);
  const amongGroups = await groupItems(among, group, variance, control);
  const askedGroups = same ? amongGroups : await groupItems(asked, group, variance, control);

  /** The fronts of ξ and of −ξ, lane by lane. */
  async function findFronts(
    noise: Float64Array,
    list: Uint32Array,
    positions: Uint32Array = new Uint32Array(0),
  ): Promise<{ high: Front[]; low: Front[] }> {
    const [high, low] = [0, 1].map(() => Array.from({ length: LANES }, (): Front => []));
    const [highest, lowest] = [-Infinity, Infinity].map((x) => new Float64Array(LANES).fill(x));
    await inSlices(control, positions.length, 2 * LANES, (begin, end) => {
      for (let k = begin; k < end; k++) {
        const item = list[positions[k]];
        for (let lane = 0; lane < LANES; lane++) {
          const value = noise[item * LANES + lane];
          if (value > highest[lane]) {
            highest[lane] = value;
            high[lane].push(value, variance[item]);
          }
          if (value < lowest[lane]) {
            lowest[lane] = value;
            low[lane].push(-value, variance[item]);
          }
        }
      }
    });
    return { high, low };
  }

  return {
    async overall(noise) {
      const best = new Float64Array(LANES);
      for (const [name, positions] of askedGroups) {
        const others = await findFronts(noise, among, amongGroups.get(name));
        const own = same ? others : await findFronts(noise, asked, positions);
        for (let lane = 0; lane < LANES; lane++) {
          const below = twoSided ? frontsMaximum(others.low[lane], own.high[lane]) : 0;
          best[lane] = Math.max(best[lane], frontsMaximum(others.high[lane], own.low[lane]), below);
        }
      }
      return best.map(Math.sqrt);
    },

    async perItem(noise, receive) {
      const best = new Float64Array(LANES);
      for (const [name, positions] of askedGroups) {
        const { high, low } = await findFronts(noise, among, amongGroups.get(name));
        await forEachIndex(control, positions.length, 100 * LANES, (k) => {
          const position = positions[k];
          const item = asked[position];
          for (let lane = 0; lane < LANES; lane++) {
            const value = noise[item * LANES + lane];
            const below = twoSided ? frontMaximum(low[lane], value, variance[item]) : 0;
            best[lane] = Math.sqrt(
              Math.max(frontMaximum(high[lane], -value, variance[item]), below),
            );
          }
          receive(position, best);
        });
      }
    },
  };
}
