import type { Control } from '../../../support/control.js';
import type { FitRequest, FitStep, Matrix, Parameters, Point } from '../../engine.js';
import type { Graph } from '../../graph.js';
import {
  addRow,
  addScaled,
  dot,
  largestMagnitude,
  rowDot,
  scoresAt,
  sumOf,
  times,
} from '../../matrix.js';
import { completeHessian, type Hessian } from '../model/hessian.js';
import { clamp, solveLasso, violation } from './lasso-step.js';
import { evaluate, residualScale, type Evaluation } from '../model/likelihood.js';
import { newtonSystem, type Conditioning, type NewtonSystem } from '../linalg/reduced-system.js';

const MAX_BACKTRACKS = 40;
const SUFFICIENT_DECREASE = 1e-4;
const OBJECTIVE_NOISE = 1e-13;
const CAUTIOUS_MOVE = 10;
const WORKING_SET_MARGIN = 0.9;

interface Position extends Parameters, Point, Evaluation {}

export interface Problem {
  graph: Graph;
  covariates: Matrix;
  /** The items whose α may be non-zero. */
  candidates: Uint32Array;
  control: Control;
}

function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  return share === 1 ? to : from.map((value, k) => value + share * (to[k] - value));
}

/** Keeps its place, gradient and Hessian from one penalty to the next. */
export class ProximalNewton {
  position!: Position;
  #hessian!: Hessian;
  readonly #weights: Float64Array;
  readonly #conditioning: Conditioning = {};
  #lambda = 0;
  #tau = 0;
  /** How far the margins have moved, at most, since the Hessian was made, and in the last step. */
  #staleness = 0;
  #lastMove = 1;

  private constructor(
    readonly problem: Problem,
    readonly residualScale: number,
  ) {
    this.#weights = new Float64Array(problem.graph.first.length);
  }

  static async create(problem: Problem, start: Parameters): Promise<ProximalNewton> {
    const solver = new ProximalNewton(problem, await residualScale(problem.graph, problem.control));
    await solver.#restartAt(start);
    if (largestMagnitude(solver.position.scores) > 0) solver.#lastMove = 0.1;
    return solver;
  }

  async solve(
    lambda: number,
    tau: number,
    options: Pick<FitRequest, 'tolerance' | 'maxIterations'>,
  ): Promise<Omit<FitStep, 'heldOutLoss' | 'heldOutWeight'>> {
    const { graph, covariates, control } = this.problem;
    [this.#lambda, this.#tau] = [lambda, tau];
    if (lambda === Infinity && largestMagnitude(this.position.alpha) > 0) {
      await this.#restartAt({ ...this.position, alpha: new Float64Array(graph.itemCount) });
    }
    const staleAllowed = options.tolerance >= 1e-3 ? 0.6 : 0.1;
    let [iterations, kktResidual] = [0, Infinity];
    for (; ; iterations++) {
      const newton = await newtonSystem(this.#hessian, tau, covariates.columns, control);
      const gradient = this.#blockGradient();
      const last = kktResidual;
      kktResidual = this.#kktResidual(newton, gradient);
      if (kktResidual <= options.tolerance || iterations === options.maxIterations) break;
      const tolerance = Math.max(
        clamp(this.#lastMove / 20 + this.#staleness / 3, 1e-3, 0.03),
        Math.min(0.2, (0.1 * options.tolerance) / kktResidual),
      );
      const target = await this.#modelMinimum(newton, gradient, tolerance);
      const slow = kktResidual > last / 3;
      if (!(await this.#searchToward(target, gradient, slow ? 0 : staleAllowed))) break;
    }
    const { alpha, coefficients, gradient } = this.position;
    return {
      alpha: alpha.slice(),
      coefficients: coefficients.slice(),
      converged: kktResidual <= options.tolerance,
      iterations,
      objective: this.#objectiveAt(this.position),
      kktResidual,
      largestGradient: largestMagnitude(gradient.subarray(0, graph.itemCount)),
    };
  }

  async #positionAt({ alpha, coefficients }: Parameters, forHessian: boolean): Promise<Position> {
    const { graph, covariates, control } = this.problem;
    const scores = scoresAt({ alpha, coefficients }, covariates);
    const point = { scores, gamma: coefficients.subarray(covariates.columns) };
    const weights = forHessian ? this.#weights : undefined;
    return {
      alpha,
      coefficients,
      ...point,
      ...(await evaluate(graph, point, 'curvature', weights, control)),
    };
  }

  async #adoptHessian(): Promise<void> {
    const { graph, covariates, control } = this.problem;
    const { diagonal } = this.position;
    this.#hessian = await completeHessian(graph, this.#weights, diagonal, covariates, control);
    this.#staleness = 0;
  }

  async #restartAt(parameters: Parameters): Promise<void> {
    this.position = await this.#positionAt(parameters, true);
    await this.#adoptHessian();
  }

  #objectiveAt({ alpha, coefficients, loss }: Position): number {
    const beta = coefficients.subarray(0, this.problem.covariates.columns);
    const size = alpha.reduce((sum, value) => sum + Math.abs(value), 0);
    const squares = dot(alpha, alpha) + dot(beta, beta);
    return loss + (size > 0 ? this.#lambda * size : 0) + (this.#tau / 2) * squares;
  }

  /** The gradient in (β, γ), with the ridge. */
  #blockGradient(): Float64Array {
    const { covariates } = this.problem;
    const { gradient, coefficients } = this.position;
    const block = coefficients.map((value) => this.#tau * value);
    for (let item = 0; item < covariates.rows; item++)
      addRow(block, gradient[item], covariates, item);
    block.set(gradient.subarray(covariates.rows), covariates.columns);
    return block;
  }

  #kktResidual(newton: NewtonSystem, blockGradient: Float64Array): number {
    const { alpha, gradient, diagonal } = this.position;
    let worst = Math.max(0, dot(blockGradient, times(newton.cornerInverse, blockGradient)));
    for (const item of this.problem.candidates) {
      const excess = violation(alpha[item], gradient[item] + this.#tau * alpha[item], this.#lambda);
      const curvature = diagonal[item] + this.#tau;
      if (curvature > 0) worst = Math.max(worst, (excess * excess) / curvature);
    }
    return Math.sqrt(worst) * this.residualScale;
  }

  async #modelMinimum(
    newton: NewtonSystem,
    blockGradient: Float64Array,
    tolerance: number,
  ): Promise<Parameters> {
    const { alpha, gradient } = this.position;
    const lambda = this.#lambda;
    const ownStep = times(newton.cornerInverse, blockGradient);
    const reduced = new Float64Array(alpha.length);
    const workingSet = this.problem.candidates.filter((item) => {
      reduced[item] =
        gradient[item] + this.#tau * alpha[item] - rowDot(newton.border, item, ownStep);
      const inPlay = alpha[item] !== 0 || Math.abs(reduced[item]) >= WORKING_SET_MARGIN * lambda;
      return inPlay && newton.diagonal[item] > 0;
    });
    const lasso = { newton, workingSet, alpha, gradient: reduced, lambda, tolerance };
    const next =
      workingSet.length > 0
        ? await solveLasso(lasso, this.#conditioning, this.problem.control)
        : new Float64Array(alpha.length);
    const side = blockGradient.slice();
    for (const item of workingSet) addRow(side, next[item] - alpha[item], newton.border, item);
    const coefficients = this.position.coefficients.slice();
    addScaled(coefficients, -1, times(newton.cornerInverse, side));
    return { alpha: next, coefficients };
  }

  /** The objective's slope along the step, and about the most that it moves a margin. */
  #measureStep(target: Parameters, blockGradient: Float64Array): { slope: number; move: number } {
    const { covariates } = this.problem;
    const { corner, diagonal } = this.#hessian;
    const from = this.position;
    const scores = scoresAt(target, covariates);
    let [slope, move] = [0, 0];
    for (let item = 0; item < scores.length; item++) {
      const [alpha, next] = [from.alpha[item], target.alpha[item]];
      move = Math.max(move, Math.abs(scores[item] - from.scores[item]));
      if (next === alpha) continue;
      slope +=
        (from.gradient[item] + this.#tau * alpha) * (next - alpha) +
        this.#lambda * (Math.abs(next) - Math.abs(alpha));
    }
    blockGradient.forEach((gradient, k) => {
      const step = target.coefficients[k] - from.coefficients[k];
      slope += gradient * step;
      if (k < covariates.columns || step === 0) return;
      move +=
        2 * Math.abs(step) * Math.sqrt((2 * corner.values[k * corner.rows + k]) / sumOf(diagonal));
    });
    return { slope, move };
  }

  async #searchToward(
    target: Parameters,
    blockGradient: Float64Array,
    staleAllowed: number,
  ): Promise<boolean> {
    const from = this.position;
    const { slope, move } = this.#measureStep(target, blockGradient);
    const renew = this.#staleness + move > staleAllowed;
    const ceiling = this.#objectiveAt(from) * (1 + OBJECTIVE_NOISE);
    for (let attempt = 0, share = 1; attempt < MAX_BACKTRACKS; attempt++) {
      const alpha = between(from.alpha, target.alpha, share);
      const coefficients = between(from.coefficients, target.coefficients, share);
      const trial = await this.#positionAt({ alpha, coefficients }, renew);
      if (this.#objectiveAt(trial) <= ceiling + SUFFICIENT_DECREASE * share * slope) {
        this.position = trial;
        this.#staleness += this.#lastMove = share * move;
        if (renew) await this.#adoptHessian();
        return true;
      }
      share = Math.min(share / 2, CAUTIOUS_MOVE / move);
    }
    await this.#restartAt(from);
    return false;
  }
}
