/* In a stage among m entrants, the chain moves from each loser to the winner at the rate 1/m. */
import { inSlices, type Control } from '../../../support/control.js';
import type { Stationary, StationaryRequest } from '../../engine.js';
import type { Rankings } from '../../graph.js';
import { sumOf } from '../../matrix.js';
import { forEachRanking, Places, weightOf } from '../../rankings.js';

const STEP_SHARE = 0.8;
const LEAST_NORMAL = 2 ** -1022;

function addRankings(
  rankings: Rankings,
  [mass, flowIn, rateOut]: Float64Array[],
  control: Control,
): Promise<void> {
  const { items, count } = rankings;
  const place = new Places(rankings);
  let behind = new Float64Array(0);
  return forEachRanking(rankings, 20, control, (ranking) => {
    place.start(ranking);
    const { first, length } = place;
    if (behind.length < length) behind = new Float64Array(2 * length);
    behind[length - 1] = 0;
    for (let k = length - 1; k > 0; k--) behind[k - 1] = behind[k] + mass[items[first + k]];
    let lost = 0;
    while (place.next()) {
      const rate = (weightOf(rankings, ranking) * count[ranking]) / (length - place.begin);
      let tiedAhead = 0;
      for (let k = place.begin; k < place.end; k++) {
        const item = items[first + k];
        flowIn[item] += rate * place.wins * (tiedAhead + behind[k]);
        rateOut[item] += lost + rate * (place.stages - place.wins);
        tiedAhead += mass[item];
      }
      lost += rate * place.stages;
    }
  });
}

export async function stationary(
  { graph, items, restart, tolerance, maxIterations }: StationaryRequest,
  control: Control,
): Promise<Stationary> {
  const { first, second, total, wins, weight, rankings } = graph;
  const [mass, flowIn, rateOut] = [0, 1, 2].map(() => new Float64Array(graph.itemCount));
  for (const item of items) mass[item] = 1;
  for (let step = 0; step < maxIterations; step++) {
    flowIn.fill((restart * sumOf(mass)) / items.length);
    rateOut.fill(restart);
    await inSlices(control, first.length, 12, (begin, end) => {
      for (let record = begin; record < end; record++) {
        const rate = (weight ? weight[record] : 1) / 2;
        const won = rate * wins[record];
        const lost = rate * (total[record] - wins[record]);
        flowIn[first[record]] += won * mass[second[record]];
        rateOut[first[record]] += lost;
        flowIn[second[record]] += lost * mass[first[record]];
        rateOut[second[record]] += won;
      }
    });
    if (rankings) await addRankings(rankings, [mass, flowIn, rateOut], control);
    let imbalance = 0;
    for (const item of items) {
      const balanced = flowIn[item] / rateOut[item];
      imbalance = Math.max(imbalance, Math.abs(balanced / mass[item] - 1));
      mass[item] += STEP_SHARE * (balanced - mass[item]);
      if (!(mass[item] >= LEAST_NORMAL && mass[item] < Infinity))
        return { mass, stop: 'notFinite' };
    }
    if (imbalance <= tolerance) return { mass, stop: 'converged' };
  }
  return { mass, stop: 'iterationLimit' };
}
