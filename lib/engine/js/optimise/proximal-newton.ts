import type { Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type {
  FitRequest,
  FitStep,
  Parameters,
  Point,
  Projection,
  SolverSummary,
} from '../../engine.js';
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
import { evaluate, InformationMatrix, residualScale } from '../model/likelihood.js';
import { penalisedHessian, type BorderedMatrix } from '../model/schur.js';
import type { Evaluation } from '../model/term.js';

import { clamp, solveLasso, violation } from './lasso-step.js';
import { stopOf } from './newton.js';

const MAX_BACKTRACKS = 40;
const SUFFICIENT_DECREASE = 1e-4;
const OBJECTIVE_NOISE = 1e-13;
const CAUTIOUS_MOVE = 10;
const WORKING_SET_MARGIN = 0.9;

interface Position extends Parameters, Point, Evaluation {}

function forcingTerm(lastMove: number, staleness: number, shrinkageNeeded: number): number {
  const modelError = clamp(lastMove / 20 + staleness / 3, 1e-3, 0.03);
  return Math.max(modelError, Math.min(0.2, 0.1 * shrinkageNeeded));
}

function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  return share === 1 ? to : from.map((value, k) => value + share * (to[k] - value));
}

/** Keeps its place, gradient and Hessian from one penalty to the next. */
export async function fit(request: FitRequest, control: Control): Promise<FitStep[]> {
  const { graph, heldOut, covariates, lambdas, taus, ridge, start } = request;
  const candidates = request.free ?? range(graph.itemCount);
  const scale = await residualScale(graph, control);
  const hessian = new InformationMatrix(graph);
  const conditioning = {};
  let position!: Position;
  let projection!: Projection;
  let lambda = 0;
  let penalty = { precision: 0, ridge };
  // How far the margins have moved, at most, since the Hessian was made, and in the last step.
  let staleness = 0;
  let lastMove = 1;

  async function positionAt(
    { alpha, coefficients }: Parameters,
    forHessian: boolean,
  ): Promise<Position> {
    const scores = scoresAt({ alpha, coefficients }, covariates);
    const point = { scores, gamma: coefficients.subarray(covariates.columns) };
    const evaluation = forHessian
      ? hessian.moveTo(point, control)
      : evaluate(graph, point, control);
    return { alpha, coefficients, ...point, ...(await evaluation) };
  }

  async function adoptHessian(): Promise<void> {
    projection = await hessian.project(covariates, control);
    staleness = 0;
  }

  async function restartAt(parameters: Parameters): Promise<void> {
    position = await positionAt(parameters, true);
    await adoptHessian();
  }

  function objectiveAt({ alpha, coefficients, loss }: Position): number {
    const { precision } = penalty;
    const size = alpha.reduce((sum, value) => sum + Math.abs(value), 0);
    const squares =
      precision * dot(alpha, alpha) + sumOf(ridge.map((own, k) => own * coefficients[k] ** 2));
    return loss + (size > 0 ? lambda * size : 0) + squares / 2;
  }

  /** The gradient in (β, γ), with the ridge. */
  function coefficientGradient(): Float64Array {
    const { gradient, coefficients } = position;
    const block = coefficients.map((value, k) => (ridge.at(k) ?? 0) * value);
    for (let node = 0; node < covariates.rows; node++)
      addRow(block, gradient[node], covariates, node);
    block.set(gradient.subarray(covariates.rows), covariates.columns);
    return block;
  }

  function distanceLeft(newton: BorderedMatrix, slopes: Float64Array): number {
    const { alpha, gradient, diagonal } = position;
    let worst = Math.max(0, dot(slopes, times(newton.cornerInverse, slopes)));
    for (const node of candidates) {
      const slope = gradient[node] + penalty.precision * alpha[node];
      const excess = violation(alpha[node], slope, lambda);
      const curvature = diagonal[node] + penalty.precision;
      if (curvature > 0) worst = Math.max(worst, (excess * excess) / curvature);
    }
    return Math.sqrt(worst) * scale;
  }

  async function modelMinimum(
    newton: BorderedMatrix,
    slopes: Float64Array,
    tolerance: number,
  ): Promise<Parameters> {
    const { alpha, gradient } = position;
    const ownStep = times(newton.cornerInverse, slopes);
    const reduced = new Float64Array(alpha.length);
    const workingSet = candidates.filter((node) => {
      reduced[node] =
        gradient[node] + penalty.precision * alpha[node] - rowDot(newton.border, node, ownStep);
      const inPlay = alpha[node] !== 0 || Math.abs(reduced[node]) >= WORKING_SET_MARGIN * lambda;
      return inPlay && newton.curvature.diagonal[node] > 0;
    });
    const lasso = { newton, workingSet, alpha, gradient: reduced, lambda, tolerance };
    const next =
      workingSet.length > 0
        ? await solveLasso(lasso, conditioning, control)
        : new Float64Array(alpha.length);
    const side = slopes.slice();
    for (const node of workingSet) addRow(side, next[node] - alpha[node], newton.border, node);
    const coefficients = position.coefficients.slice();
    addScaled(coefficients, -1, times(newton.cornerInverse, side));
    return { alpha: next, coefficients };
  }

  /** The objective's slope along the step, and about the most that it moves a margin. */
  function measureStep(target: Parameters, slopes: Float64Array): { slope: number; move: number } {
    const { corner } = projection;
    const { diagonal } = hessian.evaluation;
    const from = position;
    const scores = scoresAt(target, covariates);
    let slope = 0;
    let move = 0;
    for (let node = 0; node < scores.length; node++) {
      const alpha = from.alpha[node];
      const next = target.alpha[node];
      move = Math.max(move, Math.abs(scores[node] - from.scores[node]));
      if (next === alpha) continue;
      slope +=
        (from.gradient[node] + penalty.precision * alpha) * (next - alpha) +
        lambda * (Math.abs(next) - Math.abs(alpha));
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

  async function searchToward(
    target: Parameters,
    slopes: Float64Array,
    staleAllowed: number,
  ): Promise<boolean> {
    const from = position;
    const { slope, move } = measureStep(target, slopes);
    const renew = staleness + move > staleAllowed;
    const ceiling = objectiveAt(from) * (1 + OBJECTIVE_NOISE);
    for (let attempt = 0, share = 1; attempt < MAX_BACKTRACKS; attempt++) {
      const alpha = between(from.alpha, target.alpha, share);
      const coefficients = between(from.coefficients, target.coefficients, share);
      const trial = await positionAt({ alpha, coefficients }, renew);
      if (objectiveAt(trial) <= ceiling + SUFFICIENT_DECREASE * share * slope) {
        position = trial;
        lastMove = share * move;
        staleness += lastMove;
        if (renew) await adoptHessian();
        return true;
      }
      share = Math.min(share / 2, CAUTIOUS_MOVE / move);
    }
    await restartAt(from);
    return false;
  }

  async function solve(): Promise<SolverSummary> {
    if (lambda === Infinity && largestMagnitude(position.alpha) > 0) {
      await restartAt({ ...position, alpha: new Float64Array(graph.itemCount) });
    }
    const staleAllowed = request.tolerance >= 1e-3 ? 0.6 : 0.1;
    for (let iterations = 0, last = Infinity; ; iterations++) {
      const newton = await penalisedHessian(hessian, projection, penalty, control);
      const slopes = coefficientGradient();
      const kktResidual = distanceLeft(newton, slopes);
      const progress = { iterations, kktResidual, objective: objectiveAt(position) };
      let stop = stopOf(progress, request);
      if (!stop) {
        const tolerance = forcingTerm(lastMove, staleness, request.tolerance / kktResidual);
        const target = await modelMinimum(newton, slopes, tolerance);
        const isSlow = kktResidual > last / 3;
        last = kktResidual;
        if (await searchToward(target, slopes, isSlow ? 0 : staleAllowed)) continue;
        stop = 'noProgress';
      }
      return { ...progress, stop };
    }
  }

  const alpha = new Float64Array(graph.itemCount);
  if (start) for (const item of candidates) alpha[item] = start.alpha[item];
  const width = covariates.columns + graph.contextCount;
  await restartAt({ alpha, coefficients: start?.coefficients ?? new Float64Array(width) });
  if (largestMagnitude(position.scores) > 0) lastMove = 0.1;

  const steps: FitStep[] = [];
  for (let k = 0; k < lambdas.length; k++) {
    lambda = lambdas[k];
    penalty = { precision: taus[k], ridge };
    const summary = await solve();
    steps.push({
      alpha: position.alpha.slice(),
      coefficients: position.coefficients.slice(),
      summary,
      largestGradient: largestMagnitude(position.gradient.subarray(0, graph.itemCount)),
      heldOutLoss: heldOut ? (await evaluate(heldOut, position, control)).loss : 0,
    });
    control.progress(k + 1, lambdas.length);
  }
  return steps;
}
