import type { Control } from '../../../support/control.js';
import type {
  Accuracy,
  FitStep,
  Matrix,
  Parameters,
  Point,
  Penalty,
  Projection,
} from '../../engine.js';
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
import type { BorderedMatrix } from '../linalg/schur.js';
import type { Conditioning } from '../linalg/solvable.js';
import { evaluate, InformationMatrix, residualScale } from '../model/likelihood.js';
import { penalisedHessian } from '../model/penalty.js';
import type { Evaluation } from '../model/term.js';
import { clamp, solveLasso, violation } from './lasso-step.js';
import { stopOf } from './newton.js';

const MAX_BACKTRACKS = 40;
const SUFFICIENT_DECREASE = 1e-4;
const OBJECTIVE_NOISE = 1e-13;
const CAUTIOUS_MOVE = 10;
const WORKING_SET_MARGIN = 0.9;

interface Position extends Parameters, Point, Evaluation {}

export interface Problem {
  graph: Graph;
  covariates: Matrix;
  /** The nodes whose α may be non-zero. */
  candidates: Uint32Array;
  control: Control;
}

function forcingTerm(lastMove: number, staleness: number, shrinkageNeeded: number): number {
  const modelError = clamp(lastMove / 20 + staleness / 3, 1e-3, 0.03);
  return Math.max(modelError, Math.min(0.2, 0.1 * shrinkageNeeded));
}

function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  return share === 1 ? to : from.map((value, k) => value + share * (to[k] - value));
}

/** Keeps its place, gradient and Hessian from one penalty to the next. */
export class ProximalNewton {
  position!: Position;
  readonly #hessian: InformationMatrix;
  #projection!: Projection;
  readonly #conditioning: Conditioning = {};
  #lambda = 0;
  #penalty!: Penalty;
  /** How far the margins have moved, at most, since the Hessian was made, and in the last step. */
  #staleness = 0;
  #lastMove = 1;

  private constructor(
    readonly problem: Problem,
    readonly residualScale: number,
  ) {
    this.#hessian = new InformationMatrix(problem.graph);
  }

  static async create(problem: Problem, start: Parameters): Promise<ProximalNewton> {
    const solver = new ProximalNewton(problem, await residualScale(problem.graph, problem.control));
    await solver.#restartAt(start);
    if (largestMagnitude(solver.position.scores) > 0) solver.#lastMove = 0.1;
    return solver;
  }

  async solve(
    lambda: number,
    penalty: Penalty,
    accuracy: Accuracy,
  ): Promise<Omit<FitStep, 'heldOutLoss' | 'heldOutWeight'>> {
    const { graph, control } = this.problem;
    this.#lambda = lambda;
    this.#penalty = penalty;
    if (lambda === Infinity && largestMagnitude(this.position.alpha) > 0) {
      await this.#restartAt({ ...this.position, alpha: new Float64Array(graph.itemCount) });
    }
    const staleAllowed = accuracy.tolerance >= 1e-3 ? 0.6 : 0.1;
    for (let iterations = 0, last = Infinity; ; iterations++) {
      const newton = await penalisedHessian(this.#hessian, this.#projection, penalty, control);
      const slopes = this.#coefficientGradient();
      const kktResidual = this.#kktResidual(newton, slopes);
      const progress = { iterations, kktResidual, objective: this.#objectiveAt(this.position) };
      let stop = stopOf(progress, accuracy);
      if (!stop) {
        const tolerance = forcingTerm(
          this.#lastMove,
          this.#staleness,
          accuracy.tolerance / kktResidual,
        );
        const target = await this.#modelMinimum(newton, slopes, tolerance);
        const isSlow = kktResidual > last / 3;
        last = kktResidual;
        if (await this.#searchToward(target, slopes, isSlow ? 0 : staleAllowed)) continue;
        stop = 'noProgress';
      }
      const { alpha, coefficients, gradient } = this.position;
      return {
        alpha: alpha.slice(),
        coefficients: coefficients.slice(),
        summary: { ...progress, stop },
        largestGradient: largestMagnitude(gradient.subarray(0, graph.itemCount)),
      };
    }
  }

  async #positionAt({ alpha, coefficients }: Parameters, forHessian: boolean): Promise<Position> {
    const { graph, covariates, control } = this.problem;
    const scores = scoresAt({ alpha, coefficients }, covariates);
    const point = { scores, gamma: coefficients.subarray(covariates.columns) };
    const evaluation = forHessian
      ? this.#hessian.moveTo(point, control)
      : evaluate(graph, point, control);
    return { alpha, coefficients, ...point, ...(await evaluation) };
  }

  async #adoptHessian(): Promise<void> {
    this.#projection = await this.#hessian.project(this.problem.covariates, this.problem.control);
    this.#staleness = 0;
  }

  async #restartAt(parameters: Parameters): Promise<void> {
    this.position = await this.#positionAt(parameters, true);
    await this.#adoptHessian();
  }

  #objectiveAt({ alpha, coefficients, loss }: Position): number {
    const { precision, ridge } = this.#penalty;
    const size = alpha.reduce((sum, value) => sum + Math.abs(value), 0);
    const squares =
      precision * dot(alpha, alpha) + sumOf(ridge.map((own, k) => own * coefficients[k] ** 2));
    return loss + (size > 0 ? this.#lambda * size : 0) + squares / 2;
  }

  /** The gradient in (β, γ), with the ridge. */
  #coefficientGradient(): Float64Array {
    const { covariates } = this.problem;
    const { gradient, coefficients } = this.position;
    const block = coefficients.map((value, k) => (this.#penalty.ridge.at(k) ?? 0) * value);
    for (let node = 0; node < covariates.rows; node++)
      addRow(block, gradient[node], covariates, node);
    block.set(gradient.subarray(covariates.rows), covariates.columns);
    return block;
  }

  #kktResidual(newton: BorderedMatrix, slopes: Float64Array): number {
    const { alpha, gradient, diagonal } = this.position;
    let worst = Math.max(0, dot(slopes, times(newton.cornerInverse, slopes)));
    for (const node of this.problem.candidates) {
      const excess = violation(
        alpha[node],
        gradient[node] + this.#penalty.precision * alpha[node],
        this.#lambda,
      );
      const curvature = diagonal[node] + this.#penalty.precision;
      if (curvature > 0) worst = Math.max(worst, (excess * excess) / curvature);
    }
    return Math.sqrt(worst) * this.residualScale;
  }

  async #modelMinimum(
    newton: BorderedMatrix,
    slopes: Float64Array,
    tolerance: number,
  ): Promise<Parameters> {
    const { alpha, gradient } = this.position;
    const lambda = this.#lambda;
    const ownStep = times(newton.cornerInverse, slopes);
    const reduced = new Float64Array(alpha.length);
    const workingSet = this.problem.candidates.filter((node) => {
      reduced[node] =
        gradient[node] +
        this.#penalty.precision * alpha[node] -
        rowDot(newton.border, node, ownStep);
      const inPlay = alpha[node] !== 0 || Math.abs(reduced[node]) >= WORKING_SET_MARGIN * lambda;
      return inPlay && newton.curvature.diagonal[node] > 0;
    });
    const lasso = { newton, workingSet, alpha, gradient: reduced, lambda, tolerance };
    const next =
      workingSet.length > 0
        ? await solveLasso(lasso, this.#conditioning, this.problem.control)
        : new Float64Array(alpha.length);
    const side = slopes.slice();
    for (const node of workingSet) addRow(side, next[node] - alpha[node], newton.border, node);
    const coefficients = this.position.coefficients.slice();
    addScaled(coefficients, -1, times(newton.cornerInverse, side));
    return { alpha: next, coefficients };
  }

  /** The objective's slope along the step, and about the most that it moves a margin. */
  #measureStep(target: Parameters, slopes: Float64Array): { slope: number; move: number } {
    const { covariates } = this.problem;
    const { corner } = this.#projection;
    const { diagonal } = this.#hessian.evaluation;
    const from = this.position;
    const scores = scoresAt(target, covariates);
    let slope = 0;
    let move = 0;
    for (let node = 0; node < scores.length; node++) {
      const alpha = from.alpha[node];
      const next = target.alpha[node];
      move = Math.max(move, Math.abs(scores[node] - from.scores[node]));
      if (next === alpha) continue;
      slope +=
        (from.gradient[node] + this.#penalty.precision * alpha) * (next - alpha) +
        this.#lambda * (Math.abs(next) - Math.abs(alpha));
    }
    slopes.forEach((gradient, k) => {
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
    slopes: Float64Array,
    staleAllowed: number,
  ): Promise<boolean> {
    const from = this.position;
    const { slope, move } = this.#measureStep(target, slopes);
    const renew = this.#staleness + move > staleAllowed;
    const ceiling = this.#objectiveAt(from) * (1 + OBJECTIVE_NOISE);
    for (let attempt = 0, share = 1; attempt < MAX_BACKTRACKS; attempt++) {
      const alpha = between(from.alpha, target.alpha, share);
      const coefficients = between(from.coefficients, target.coefficients, share);
      const trial = await this.#positionAt({ alpha, coefficients }, renew);
      if (this.#objectiveAt(trial) <= ceiling + SUFFICIENT_DECREASE * share * slope) {
        this.position = trial;
        this.#lastMove = share * move;
        this.#staleness += this.#lastMove;
        if (renew) await this.#adoptHessian();
        return true;
      }
      share = Math.min(share / 2, CAUTIOUS_MOVE / move);
    }
    await this.#restartAt(from);
    return false;
  }
}
