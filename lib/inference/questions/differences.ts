/* Intervals for differences of scores: one on its own, or many at once. */
import type { Id } from '../../data/input.js';
import { addRow, dot, zeros } from '../../engine/matrix.js';
import { forEachEntry } from '../../engine/sparse.js';
import { forEachIndex } from '../../support/control.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import { positionsIn } from '../../support/sort.js';
import { itemOf, listed, type Analysis } from '../analysis.js';
import { checkMethodFor, kindOf } from '../methods/choice.js';
import type { Procedure } from '../methods/linear-system.js';
import type { Comparison, DifferenceIntervals } from '../results.js';
import { uncertaintyOf } from '../uncertainty.js';
import { deviationIn, familyOf } from './contrasts.js';
import { likelyAmong } from './likely-ranks.js';

/** Of θ̂_a − θ̂_b, for two items of one group. */
async function differenceVariance(
  { system, estimator }: Procedure,
  a: number,
  b: number,
): Promise<number> {
  const { rows, independent, map = { rows: rows.rows }, deviations } = estimator;
  const difference = zeros(1, system.width);
  const apart = new Float64Array(independent.columns);
  const add = (item: number, sign: number): void => {
    forEachEntry(map, item, (unknown, value) => {
      difference.values[unknown] += sign * value;
    });
    addRow(difference.values.subarray(system.scoreCount), sign, rows, item);
    addRow(apart, sign, independent, item);
  };
  add(a, 1);
  add(b, -1);
  const own = deviations ? deviations[a] ** 2 + deviations[b] ** 2 : 0;
  return (await system.solve(difference)).covariance.values[0] + dot(apart, apart) + own;
}

export async function compare(analysis: Analysis, idA: Id, idB: Id): Promise<Comparison> {
  const a = itemOf(analysis.data, idA, 'a');
  const b = itemOf(analysis.data, idB, 'b');
  const uncertainty = await uncertaintyOf(analysis);
  if (analysis.paper && a !== b) {
    checkMethodFor(analysis.options.method, []);
    const { rows, inferred } = await likelyAmong(analysis, Uint32Array.of(a, b), 0);
    // Each one's noise is measured from their mean, and so is half that of their difference.
    const difference = rows[0].score - rows[1].score;
    return { ...inferred, difference, ...uncertainty(difference, 2 * rows[0].standardError) };
  }
  const procedure = await kindOf(analysis).procedure();
  const { scores, group, inferred } = procedure;
  const isOrdered = group[a] >= 0 && group[a] === group[b];
  let variance = 0;
  if (a !== b) variance = isOrdered ? await differenceVariance(procedure, a, b) : Infinity;
  const difference = scores[a] - scores[b];
  return { ...inferred, difference, ...uncertainty(difference, Math.sqrt(Math.max(0, variance))) };
}

export async function differenceIntervals(analysis: Analysis): Promise<DifferenceIntervals> {
  const { data, task } = analysis;
  const among = await listed(analysis, 'among');
  const asked = await listed(analysis, 'items', among);
  const positions = positionsIn(among, data.ids.length);
  const shared = asked.filter((item) => positions[item] >= 0).length;
  const count = asked.length * among.length - (shared * (shared + 1)) / 2;
  checkLimit('differences', count, LIMITS.differences);

  const { scores, contrasts, drawn, ...calibrated } = await familyOf(analysis, asked, among);
  const rows: DifferenceIntervals['rows'] = [];
  const done = new Uint8Array(data.ids.length);
  for (const [m, a] of asked.entries()) {
    done[a] = 1;
    await forEachIndex(task, among.length, 100, (k) => {
      const b = among[k];
      if (done[b] && positions[a] >= 0) return;
      const difference = scores[a] - scores[b];
      const deviation = deviationIn(contrasts, m, k);
      const margin = deviation === Infinity ? Infinity : calibrated.criticalValue * deviation;
      const [lower, upper] = [difference - margin, difference + margin];
      rows.push({ a: data.ids[a], b: data.ids[b], difference, lower, upper });
    });
  }
  return { ...calibrated, rows };
}
