/* The work on contrasts that is the same for both engines: exact scales are for few items. */
import { forEachIndex } from '../../support/control.js';
import { positionsIn } from '../../support/sort.js';
import type {
  Contrasts,
  Differences,
  Estimator,
  Matrix,
  PreparedSystem,
  RankCountRequest,
  RankCounts,
  Scales,
  Stop,
  System,
} from '../engine.js';
import { at, dot, rowDot, rowOf, selectRows, tabulate } from '../matrix.js';
import type { Task } from '../task.js';

/** A difference's variance below this share of its two scores' is rounding: the two items tie. */
const TIED = 1e-10;

export type ScaleRequest = Differences & { estimator: Estimator };

/**
 * The estimator's map must be the identity. The covariance of two items' noise is that of their α,
 * plus the product of one's left factor and the other's right.
 */
export async function exactScales(
  { given, prepared }: { given: System; prepared: PreparedSystem },
  { asked, among, group, estimator }: ScaleRequest,
  task: Task,
): Promise<Scales & { stop: Stop }> {
  const { rows, independent, deviations } = estimator;
  const nodes = given.blockInverse
    ? Uint32Array.from(new Set([...asked, ...among])).sort()
    : given.free;
  const { matrix, stop } = await prepared.covariance({ nodes }, task);
  if (stop !== 'converged') return { variance: new Float64Array(0), stop };
  const f = nodes.length;
  const d = rows.columns;
  const slotOf = positionsIn(nodes, given.floating.length);
  const ofAlpha = (item: number, slot: number): number =>
    slotOf[item] < 0 || slot < 0 ? 0 : at(matrix, slotOf[item], slot);
  const ofBeta = await tabulate(task, d, d, (i, j) => at(matrix, f + i, f + j));
  const variance = new Float64Array(group.length);

  /** [P Z E] and [Z P E], where P = Cov(α, β) + ½·Z·Var(β). */
  async function factorsOf(items: Uint32Array): Promise<Matrix[]> {
    const z = await selectRows(task, rows, items);
    const p = await tabulate(
      task,
      items.length,
      d,
      (i, k) => ofAlpha(items[i], f + k) + rowDot(ofBeta, k, rowOf(z, i)) / 2,
    );
    const sideBySide = (first: Matrix, second: Matrix): Promise<Matrix> =>
      tabulate(task, items.length, 2 * d + independent.columns, (i, k) => {
        if (k >= 2 * d) return at(independent, items[i], k - 2 * d);
        return k < d ? at(first, i, k) : at(second, i, k - d);
      });
    const left = await sideBySide(p, z);
    const right = await sideBySide(z, p);
    items.forEach((item, i) => {
      const own = ofAlpha(item, slotOf[item]) + (deviations?.[item] ?? 0) ** 2;
      variance[item] = Math.max(0, own + dot(rowOf(left, i), rowOf(right, i)));
    });
    return [left, right];
  }

  const [left] = await factorsOf(asked);
  const [, right] = await factorsOf(among);
  const precision = await task.engine.multiply(
    { left, right, transposeLeft: false, transposeRight: true },
    task,
  );
  await forEachIndex(task, asked.length, 10 * among.length, (m) => {
    const a = asked[m];
    const row = rowOf(precision, m);
    const ofAlphas = slotOf[a] < 0 ? undefined : rowOf(matrix, slotOf[a]);
    for (let k = 0; k < among.length; k++) {
      const b = among[k];
      const apart = variance[a] + variance[b];
      const shared = row[k] + (ofAlphas && slotOf[b] >= 0 ? ofAlphas[slotOf[b]] : 0);
      const squared = apart - 2 * shared;
      const isOrdered = a !== b && group[a] >= 0 && group[a] === group[b];
      row[k] = isOrdered && squared > TIED * apart ? 1 / Math.sqrt(squared) : 0;
    }
  });
  return { variance, precision, stop };
}

/** By exact scales where the contrasts have them. */
export async function countRanks(request: RankCountRequest, task: Task): Promise<RankCounts> {
  const { scores, criticalValues } = request;
  const { asked, among, precision } = request.contrasts;
  if (!precision) return task.engine.countRanks(request, task);
  const above = new Uint32Array(asked.length);
  const below = new Uint32Array(asked.length);
  await forEachIndex(task, asked.length, 4 * among.length, (m) => {
    for (let k = 0; k < among.length; k++) {
      const ratio = (scores[among[k]] - scores[asked[m]]) * precision.values[m * among.length + k];
      above[m] += Number(ratio > criticalValues[m]);
      below[m] += Number(ratio < -criticalValues[m]);
    }
  });
  return { above, below };
}

/** Asks about `turn` items at a time, and joins the values that each turn gives for its items. */
export async function inTurns(
  contrasts: Contrasts,
  turn: number,
  valuesOf: (part: Contrasts) => Promise<Float64Array>,
): Promise<Float64Array> {
  const { asked, among, precision } = contrasts;
  const values = new Float64Array(asked.length);
  for (let begin = 0; begin < asked.length; begin += turn) {
    const own = asked.subarray(begin, begin + turn);
    const rows = precision?.values.subarray(begin * among.length, (begin + turn) * among.length);
    const part = rows && { rows: own.length, columns: among.length, values: rows };
    values.set(await valuesOf({ ...contrasts, asked: own, precision: part }), begin);
  }
  return values;
}
