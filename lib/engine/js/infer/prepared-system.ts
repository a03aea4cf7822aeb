import { forEachIndex, type Control } from '../../../support/control.js';
import {
  LANES,
  type Covariance,
  type Matrix,
  type Solution,
  type SolveRequest,
  type Stop,
  type System,
} from '../../engine.js';
import {
  addScaled,
  at,
  rowDot,
  rowOf,
  scaledRows,
  scaleRows,
  tabulate,
  zeros,
} from '../../matrix.js';
import { sparseDot } from '../../sparse.js';
import { invert } from '../linalg/inverse.js';
import { ItemBlocks } from '../linalg/item-blocks.js';
import { planDraws, solvePosed, solveWhole } from '../linalg/iterative.js';
import { lazy, type Conditioning, type Solvable } from '../linalg/operator.js';
import { productOf, sandwich, timesTransposed } from '../linalg/product.js';
import { InformationMatrix } from '../model/likelihood.js';
import { posteriorHessian } from '../model/posterior.js';
import { priorMatrix } from '../model/prior.js';
import { addPenalty, penalisedHessian, schurComplement } from '../model/schur.js';

const SOLVE_TOLERANCE = 1e-8;

/** Adds D·D'/ΣD on each floating component, which makes H regular and changes no difference. */
function anchorComponents(
  { free, floating }: System,
  matrix: Matrix,
  control: Control,
): Promise<void> {
  const groups = Int32Array.from(free, (node) => floating[node]);
  const diagonal = Float64Array.from(groups, (group, i) => (group < 0 ? 0 : at(matrix, i, i)));
  const totals = new Float64Array(floating.length + 1);
  for (let i = 0; i < free.length; i++) totals[groups[i] + 1] += diagonal[i];
  return forEachIndex(control, free.length, 2 * free.length, (i) => {
    if (diagonal[i] === 0) return;
    const share = diagonal[i] / totals[groups[i] + 1];
    const row = rowOf(matrix, i);
    for (let j = 0; j < free.length; j++)
      if (groups[j] === groups[i]) row[j] += share * diagonal[j];
  });
}

/** A system with all that its solves share. The costly parts are made when first needed. */
export class Prepared {
  /** The unknowns before the coefficients: each node's α, or a hierarchy's parameters. */
  readonly scoreCount: number;
  readonly betaCount: number;

  constructor(readonly system: System) {
    this.scoreCount = system.floating.length;
    this.betaCount = system.hierarchy?.betaCount ?? system.penalty.ridge.length;
  }

  readonly curvature = lazy((control: Control) =>
    InformationMatrix.at(this.system.graph, this.system.point, control),
  );

  /** Nothing without a hierarchy. */
  readonly prior = lazy(
    async (control: Control) =>
      this.system.hierarchy && priorMatrix(this.system.hierarchy, control),
  );

  readonly #solvable = lazy(async (control: Control): Promise<Solvable> => {
    const { covariates, penalty, free } = this.system;
    const hessian = await this.curvature(control);
    const prior = await this.prior(control);
    if (prior) {
      const own = await ItemBlocks.of(prior.hierarchy, control);
      return posteriorHessian(hessian, prior, own, control);
    }
    const projection = await hessian.project(covariates, control);
    const whole = await penalisedHessian(hessian, projection, penalty, control);
    return schurComplement(whole, free, control);
  });

  readonly #drawSolver = lazy(planDraws);

  readonly #inverse = lazy(async (control: Control) => {
    const { penalty, free } = this.system;
    const matrix = await this.#denseOf(await this.curvature(control), control);
    const prior = await this.prior(control);
    if (prior) {
      await prior.addTo(1, matrix, control);
    } else {
      if (penalty.precision === 0) await anchorComponents(this.system, matrix, control);
      addPenalty(penalty, free.length, matrix);
    }
    return invert(matrix, control);
  });

  /** The covariance of y over all the free nodes, over the factor of the gradient's variance. */
  readonly #sandwich = lazy(async (control: Control) => {
    const { penalty, hierarchy, variance } = this.system;
    const { inverse } = await this.#inverse(control);
    const isPenalised = penalty.precision > 0 || penalty.ridge.length > 0;
    const isMatched = hierarchy ? hierarchy.dispersion === variance.factor : !isPenalised;
    if (variance.kind === 'curvature' && isMatched) return inverse;
    const meat = await this.#denseOf(await this.#variance(control), control);
    const prior = await this.prior(control);
    await prior?.addTo(prior.hierarchy.dispersion / variance.factor, meat, control);
    return sandwich(inverse, meat, control);
  });

  /** Replaces one vector, or LANES of noise, over the unknowns with H⁻¹ times it. */
  async solveInPlace(
    vectors: Float64Array,
    width: number,
    { dense, tolerance = SOLVE_TOLERANCE }: Omit<SolveRequest, 'functions'>,
    conditioning: Conditioning,
    control: Control,
  ): Promise<Stop> {
    if (dense || this.system.blockInverse) return this.#solveDirectly(vectors, width, control);
    const matrix = await this.#solvable(control);
    return solveWhole(matrix, vectors, width, control, async (side) => {
      if (width !== LANES) return solvePosed(matrix, conditioning, side, tolerance, control);
      return (await this.#drawSolver(matrix, control))(side, control);
    });
  }

  async solve({ functions, ...solver }: SolveRequest, control: Control): Promise<Solution> {
    const solutions = { ...functions, values: functions.values.slice() };
    const conditioning = {};
    let stop: Stop = 'converged';
    for (let row = 0; row < solutions.rows && stop === 'converged'; row++) {
      stop = await this.solveInPlace(rowOf(solutions, row), 1, solver, conditioning, control);
    }
    const covariance = await this.#gradientCovariance(solutions, control);
    const prior = await this.prior(control);
    if (!prior) return { solutions, stop, covariance };
    const pulls = zeros(solutions.rows, solutions.columns);
    for (let k = 0; k < pulls.rows; k++)
      await prior.addProduct(rowOf(solutions, k), rowOf(pulls, k), 1, control);
    const { values } = await timesTransposed(solutions, pulls, control);
    addScaled(covariance.values, prior.hierarchy.dispersion, values);
    return { solutions, stop, covariance };
  }

  async covariance(nodes: Uint32Array, control: Control): Promise<Covariance> {
    const { blockInverse, covariates } = this.system;
    const { factor } = this.system.variance;
    const f = nodes.length;
    if (blockInverse) {
      const { diagonal, corner } = blockInverse;
      const meat = await (await this.#variance(control)).dense(nodes, covariates, control);
      // scale·M·A', for the block inverse M.
      const solved = (matrix: Matrix, scale: number): Promise<Matrix> =>
        tabulate(control, matrix.rows, matrix.rows, (i, j) =>
          i < f
            ? scale * diagonal[nodes[i]] * at(matrix, j, i)
            : scale * rowDot(corner, i - f, rowOf(matrix, j).subarray(f)),
        );
      return { matrix: await solved(await solved(meat, 1), factor), stop: 'converged' };
    }
    const { dependent } = await this.#inverse(control);
    if (dependent.length > 0) return { matrix: zeros(0, 0), stop: 'singular' };
    const whole = await this.#sandwich(control);
    const scales = new Float64Array(whole.rows).fill(factor);
    return { matrix: await scaledRows(control, whole, scales), stop: 'converged' };
  }

  /** Of the gradient, without its factor. It may be the Hessian. */
  #variance(control: Control): Promise<InformationMatrix> {
    const { graph, point, variance, blockInverse } = this.system;
    if (variance.kind === 'curvature' && !blockInverse) return this.curvature(control);
    return InformationMatrix.at(graph, point, control, variance);
  }

  /** y'·W'VW·y for the solutions y, which are the rows of a matrix. */
  async #gradientCovariance(solutions: Matrix, control: Control): Promise<Matrix> {
    const { covariates, graph, hierarchy } = this.system;
    const { scoreCount, betaCount: d } = this;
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
    const { corner } = await (await this.#variance(control)).project(directions, control);
    const values = corner.values.map((value) => this.system.variance.factor * value);
    return sandwich(withContext, { ...corner, values }, control);
  }

  #denseOf(matrix: InformationMatrix, control: Control): Promise<Matrix> {
    const { free, covariates, hierarchy } = this.system;
    // Under a hierarchy the likelihood does not see β.
    return matrix.dense(free, hierarchy ? zeros(free.length, this.betaCount) : covariates, control);
  }

  async #solveDirectly(vectors: Float64Array, width: number, control: Control): Promise<Stop> {
    const { free, blockInverse } = this.system;
    const coefficients = vectors.subarray(this.scoreCount * width);
    if (blockInverse) {
      scaleRows(blockInverse.diagonal, vectors, vectors, width);
      coefficients.set(await productOf(blockInverse.corner, coefficients, width, control));
      return 'converged';
    }
    const { inverse, dependent } = await this.#inverse(control);
    const rowAt = (values: Float64Array, row: number): Float64Array =>
      values.subarray(row * width, (row + 1) * width);
    const side = new Float64Array(inverse.rows * width);
    free.forEach((node, k) => side.set(rowAt(vectors, node), k * width));
    side.set(coefficients, free.length * width);
    const solved = await productOf(inverse, side, width, control);
    vectors.fill(0);
    free.forEach((node, k) => vectors.set(rowAt(solved, k), node * width));
    coefficients.set(solved.subarray(free.length * width));
    return dependent.length === 0 ? 'converged' : 'singular';
  }
}
