import { inSlices, type Control } from '../../../support/control.js';
import type {
  ExactScales,
  Matrix,
  ScaleRequest,
  Solution,
  SolveRequest,
  Stop,
} from '../../engine.js';
import { addScaled, at, dot, rowDot, rowOf, selectRows, tabulate, zeros } from '../../matrix.js';
import { sparseDot } from '../../sparse.js';
import { NONE, slotsOf } from '../linalg/laplacian.js';
import { sandwich, timesTransposed } from '../linalg/product.js';
import type { Prepared, Scaled } from './prepared-system.js';

const TIED = 1e-10;

/** y'·W'VW·y for the solutions y, which are the rows of a matrix. */
async function gradientCovariance(
  prepared: Prepared,
  solutions: Matrix,
  control: Control,
): Promise<Matrix> {
  const { covariates, graph, hierarchy } = prepared.system;
  const { scoreCount, betaCount: d } = prepared;
  const map = hierarchy?.map ?? { rows: scoreCount };
  const count = solutions.rows;
  const wholes = Array.from({ length: count }, (_, k) => rowOf(solutions, k));
  const betas = wholes.map((whole) => whole.subarray(scoreCount));
  const directions = await tabulate(
    control,
    map.rows,
    count,
    (node, k) => sparseDot(map, node, wholes[k]) + rowDot(covariates, node, betas[k]),
  );
  const withContext = await tabulate(control, count, count + graph.contextCount, (k, j) =>
    j < count ? Number(j === k) : betas[k][d + j - count],
  );
  const { matrix, factor } = await prepared.variance(control);
  const { corner } = await matrix.project(directions, control);
  return sandwich(
    withContext,
    { ...corner, values: corner.values.map((value) => factor * value) },
    control,
  );
}

export async function solve(
  prepared: Prepared,
  { functions, ...solver }: SolveRequest,
  control: Control,
): Promise<Solution> {
  const solutions = { ...functions, values: functions.values.slice() };
  const conditioning = {};
  let stop: Stop = 'converged';
  for (let row = 0; row < solutions.rows && stop === 'converged'; row++) {
    stop = await prepared.solve(rowOf(solutions, row), 1, solver, conditioning, control);
  }
  const covariance = await gradientCovariance(prepared, solutions, control);
  const prior = await prepared.prior(control);
  if (prior) addScaled(covariance.values, 1, (await prior.covarianceOf(solutions, control)).values);
  return { solutions, stop, covariance };
}

/** Of y over α on `nodes`, β and γ. A block inverse mixes no nodes, so any few can be had alone. */
async function blockCovariance(
  prepared: Prepared,
  { diagonal, corner }: { diagonal: Float64Array; corner: Matrix },
  nodes: Uint32Array,
  control: Control,
): Promise<Scaled<Matrix>> {
  const variance = await prepared.variance(control);
  const meat = await variance.matrix.dense(nodes, prepared.system.covariates, control);
  const f = nodes.length;
  // M·A', for the block inverse M.
  const solved = (matrix: Matrix): Promise<Matrix> =>
    tabulate(control, matrix.rows, matrix.rows, (i, j) =>
      i < f
        ? diagonal[nodes[i]] * at(matrix, j, i)
        : rowDot(corner, i - f, rowOf(matrix, j).subarray(f)),
    );
  return { matrix: await solved(await solved(meat)), factor: 1 };
}

/** `unknowns` is the covariance of α on `nodes`, β and γ. */
async function scalesOf(
  request: ScaleRequest,
  { matrix, factor }: Scaled<Matrix>,
  nodes: Uint32Array,
  control: Control,
): Promise<ExactScales> {
  const { asked, among, group } = request;
  const { rows, independent, deviations } = request.estimator;
  const f = nodes.length;
  const d = rows.columns;
  const slotOf = slotsOf(nodes, Math.max(f, group.length));
  const ofAlpha = (item: number, slot: number): number =>
    slotOf[item] === NONE || slot === NONE ? 0 : factor * at(matrix, slotOf[item], slot);
  const between = (a: number, b: number): number =>
    ofAlpha(a, slotOf[b]) + (deviations && a === b ? deviations[a] ** 2 : 0);
  const ofBeta = await tabulate(control, d, d, (i, j) => factor * at(matrix, f + i, f + j));
  const variance = new Float64Array(group.length);

  /** [P Z E] and [Z P E], where P = Cov(α, β) + ½·Z·Var(β). */
  async function factorsOf(items: Uint32Array): Promise<Matrix[]> {
    const z = await selectRows(control, rows, items);
    const p = await tabulate(
      control,
      items.length,
      d,
      (i, k) => ofAlpha(items[i], f + k) + rowDot(ofBeta, k, rowOf(z, i)) / 2,
    );
    const sideBySide = (first: Matrix, second: Matrix): Promise<Matrix> =>
      tabulate(control, items.length, 2 * d + independent.columns, (i, k) => {
        if (k >= 2 * d) return at(independent, items[i], k - 2 * d);
        return k < d ? at(first, i, k) : at(second, i, k - d);
      });
    const left = await sideBySide(p, z);
    const right = await sideBySide(z, p);
    items.forEach((item, i) => {
      variance[item] = Math.max(0, between(item, item) + dot(rowOf(left, i), rowOf(right, i)));
    });
    return [left, right];
  }

  const [left] = await factorsOf(asked);
  const [, right] = await factorsOf(among);
  const precision = await timesTransposed(left, right, control);
  await inSlices(control, asked.length, 10 * among.length, (begin, end) => {
    for (let m = begin; m < end; m++) {
      const a = asked[m];
      const row = rowOf(precision, m);
      for (let k = 0; k < among.length; k++) {
        const apart = variance[a] + variance[among[k]];
        const squared = apart - 2 * (row[k] + between(a, among[k]));
        const isOrdered = group[a] >= 0 && group[a] === group[among[k]];
        row[k] = isOrdered && squared > TIED * apart ? 1 / Math.sqrt(squared) : 0;
      }
    }
  });
  return { variance, precision, stop: 'converged' };
}

export async function scaleContrasts(
  prepared: Prepared,
  request: ScaleRequest,
  control: Control,
): Promise<ExactScales> {
  const { free, blockInverse } = prepared.system;
  if (blockInverse) {
    const items = Uint32Array.from(new Set([...request.among, ...request.asked]));
    const unknowns = await blockCovariance(prepared, blockInverse, items, control);
    return scalesOf(request, unknowns, items, control);
  }
  const unknowns = await prepared.denseCovariance(control);
  if (unknowns) return scalesOf(request, unknowns, free, control);
  return { variance: new Float64Array(0), precision: zeros(0, 0), stop: 'singular' };
}
