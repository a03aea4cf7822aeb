import type { FitRequest, FitStep, Parameters } from '../engine/engine.js';
import { nullLoss, type Problem } from '../fitted/problem.js';
import { solvePath, type Strengths } from '../fitted/ridge.js';
import type { Fitted } from '../inference/analysis.js';
import { inSlices } from '../support/control.js';

/** An earlier model's estimates, matched by id and by column name. What is new starts at 0. */
export async function warmStartFrom(earlier: Fitted, problem: Problem): Promise<Parameters> {
  const { data, design, task } = problem;
  const { data: old, fit } = earlier;
  const alpha = new Float64Array(data.ids.length);
  await inSlices(task, design.compared.length, 20, (begin, end) => {
    for (let k = begin; k < end; k++) {
      const item = design.compared[k];
      const id = data.ids[item];
      const before = old.ids[item] === id ? item : old.indexOf.get(id);
      if (before !== undefined) alpha[item] = fit.alpha[before];
    }
  });
  return { alpha, coefficients: coefficientsFrom(earlier, problem) };
}

/** The scaled β, and then γ. */
export function coefficientsFrom(
  { data: old, fit }: Pick<Fitted, 'data' | 'fit'>,
  { data, design }: Problem,
): Float64Array {
  return Float64Array.from([
    ...data.covariateNames.map(
      (name, k) => (fit.beta[old.covariateNames.indexOf(name)] ?? 0) / design.scale[k],
    ),
    ...data.contextNames.map((name) => fit.gamma[old.contextNames.indexOf(name)] ?? 0),
  ]);
}

/**
 * A start in other units can lie so far out that the loss has no curvature to steer by. A fit that
 * ends worse than equal scores is therefore made again from those.
 */
export async function solveFrom(
  problem: Problem,
  penalties: readonly Strengths[],
  options: Pick<FitRequest, 'start' | 'tolerance' | 'maxIterations'>,
): Promise<FitStep[]> {
  const steps = await solvePath(problem, penalties, options);
  if (!options.start) return steps;
  const atZero = await nullLoss(problem);
  const isLost = steps.some(({ summary }) => !(summary.objective <= atZero * (1 + 1e-9)));
  return isLost ? solvePath(problem, penalties, { ...options, start: undefined }) : steps;
}
