import { inSlices, type Control } from '../../../support/control.js';
import {
  LANES,
  type Inverse,
  type Matrix,
  type SolveRequest,
  type Stop,
  type System,
} from '../../engine.js';
import { at, rowOf, scaleRows, zeros } from '../../matrix.js';
import { invert } from '../linalg/inverse.js';
import {
  planDraws,
  solveDraws,
  solvePosed,
  solveWhole,
  type DrawPlan,
} from '../linalg/iterative.js';
import { productOf, sandwich } from '../linalg/product.js';
import { LEAST_DAMPING, SchurComplement } from '../linalg/schur.js';
import type { Conditioning, Solvable } from '../linalg/solvable.js';
import { InformationMatrix } from '../model/likelihood.js';
import { addPenalty, penalisedHessian } from '../model/penalty.js';
import { PosteriorHessian } from '../model/posterior.js';
import { PriorMatrix } from '../model/prior.js';

const SOLVE_TOLERANCE = 1e-8;

/** `factor` times the matrix. */
export interface Scaled<Value> {
  matrix: Value;
  factor: number;
}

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
  return inSlices(control, free.length, 2 * free.length, (begin, end) => {
    for (let i = begin; i < end; i++) {
      if (diagonal[i] === 0) continue;
      const share = diagonal[i] / totals[groups[i] + 1];
      const row = rowOf(matrix, i);
      for (let j = 0; j < free.length; j++)
        if (groups[j] === groups[i]) row[j] += share * diagonal[j];
    }
  });
}

/** A system with all that its solves share. The costly parts are made when first needed. */
export class Prepared {
  #hessian?: InformationMatrix;
  #schur?: SchurComplement;
  #prior?: PriorMatrix;
  #posterior?: PosteriorHessian;
  #drawPlan?: DrawPlan;
  #denseInverse?: Inverse;
  #denseCovariance?: Matrix;

  /** The unknowns before the coefficients: each node's α, or a hierarchy's parameters. */
  readonly scoreCount: number;
  readonly betaCount: number;

  constructor(readonly system: System) {
    this.scoreCount = system.floating.length;
    this.betaCount = system.hierarchy?.betaCount ?? system.penalty.ridge.length;
  }

  /** Nothing without a hierarchy. */
  async prior(control: Control): Promise<PriorMatrix | undefined> {
    const { hierarchy } = this.system;
    this.#prior ??= hierarchy && (await PriorMatrix.of(hierarchy, control));
    return this.#prior;
  }

  /** Replaces one vector, or LANES of noise, over the unknowns with H⁻¹ times it. */
  async solve(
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
      this.#drawPlan ??= await planDraws(matrix, control);
      if (this.#drawPlan.stop !== 'converged') return { solution: side, stop: this.#drawPlan.stop };
      return solveDraws(matrix, this.#drawPlan, side, control);
    });
  }

  async variance(control: Control): Promise<Scaled<InformationMatrix>> {
    const { graph, point, variance, blockInverse } = this.system;
    if (variance.kind === 'curvature' && !blockInverse) {
      return { matrix: await this.curvature(control), factor: variance.factor };
    }
    return { matrix: await InformationMatrix.at(graph, point, control, variance), factor: 1 };
  }

  /** Of y, over α on the free nodes, then β and γ; nothing if H is singular. */
  async denseCovariance(control: Control): Promise<Scaled<Matrix> | undefined> {
    const { penalty, hierarchy, variance } = this.system;
    const { inverse, dependent } = await this.#inverse(control);
    if (dependent.length > 0) return undefined;
    const isCurvature = variance.kind === 'curvature';
    const factor = isCurvature ? variance.factor : 1;
    const isPenalised = penalty.precision > 0 || penalty.ridge.length > 0;
    const isMatched = hierarchy ? hierarchy.dispersion === factor : !isPenalised;
    if (isCurvature && isMatched) return { matrix: inverse, factor };
    if (!this.#denseCovariance) {
      const meat = await this.#denseOf((await this.variance(control)).matrix, control);
      const prior = await this.prior(control);
      await prior?.addTo(prior.hierarchy.dispersion / factor, meat, control);
      this.#denseCovariance = await sandwich(inverse, meat, control);
    }
    return { matrix: this.#denseCovariance, factor };
  }

  #denseOf(matrix: InformationMatrix, control: Control): Promise<Matrix> {
    const { free, covariates, hierarchy } = this.system;
    // Under a hierarchy the likelihood does not see β.
    return matrix.dense(free, hierarchy ? zeros(free.length, this.betaCount) : covariates, control);
  }

  async #solvable(control: Control): Promise<Solvable> {
    const prior = await this.prior(control);
    if (!prior) return this.#schurComplement(control);
    if (!this.#posterior) {
      const hessian = await PosteriorHessian.of(await this.curvature(control), prior, control);
      this.#posterior = await hessian.update(control);
    }
    return this.#posterior;
  }

  async curvature(control: Control): Promise<InformationMatrix> {
    this.#hessian ??= await InformationMatrix.at(this.system.graph, this.system.point, control);
    return this.#hessian;
  }

  async #schurComplement(control: Control): Promise<SchurComplement> {
    if (this.#schur) return this.#schur;
    const { covariates, penalty, free } = this.system;
    const hessian = await this.curvature(control);
    const projection = await hessian.project(covariates, control);
    const whole = await penalisedHessian(hessian, projection, penalty, control);
    this.#schur = await SchurComplement.create(whole, free, LEAST_DAMPING, control);
    return this.#schur;
  }

  async #inverse(control: Control): Promise<Inverse> {
    if (this.#denseInverse) return this.#denseInverse;
    const { penalty, free } = this.system;
    const matrix = await this.#denseOf(await this.curvature(control), control);
    const prior = await this.prior(control);
    if (prior) {
      await prior.addTo(1, matrix, control);
    } else {
      if (penalty.precision === 0) await anchorComponents(this.system, matrix, control);
      addPenalty(penalty, free.length, matrix);
    }
    this.#denseInverse = await invert(matrix, control);
    return this.#denseInverse;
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
