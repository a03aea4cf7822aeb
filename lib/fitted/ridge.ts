/* The sparse fit's penalties: what τ does to α and to β, by the rule in docs/method.md. */
import type { Accuracy, FitRequest, FitStep, Penalty } from '../engine/engine.js';
import type { Design, Problem } from './problem.js';

/** For comparisons of weight 1. */
export const DEFAULT_TAU = 0.001;
/** Up to this many mean weights, τ is only there to keep estimates finite. */
const LARGEST_GUARD = 0.01;
/**
 * Such a τ's ridge on a standardised coefficient is at most `most` mean weights, and `share` of the
 * total weight. It then moves a coefficient of z standard errors by about z·VIF/40,000 of them, so
 * the share falls once the variance inflation VIF passes `inflation`.
 */
const HARMLESS = { most: 0.05, share: 1e-5, inflation: 100 };

/** The default where λ is given, which light weights must not turn into a real penalty. */
export function defaultTau({ meanWeight }: Design): number {
  return Math.min(DEFAULT_TAU, LARGEST_GUARD * meanWeight);
}

export function penaltyOf(design: Design, tau: number): Penalty {
  const { compared, scale, longestRow, meanWeight, profile, inflation } = design;
  // The paper's ridge, which is τ on covariates whose longest row has the norm √((d + 1)/n).
  const whole = (tau * compared.length * longestRow) / (scale.length + 1);
  // From the largest guard to twice that, the cap is lifted by degrees, so that β never jumps.
  const lifted = Math.min(1, Math.max(0, tau / (LARGEST_GUARD * meanWeight) - 1));
  const ridge = scale.map((_, k) => {
    const share = HARMLESS.share * Math.min(1, HARMLESS.inflation / inflation[k]);
    const ofTotal = profile.separating.includes(k) ? Infinity : share * profile.totalWeight;
    const capped = Math.min(whole, HARMLESS.most * meanWeight, ofTotal);
    return (1 - lifted) * capped + lifted * whole;
  });
  return { precision: tau, ridge };
}

export interface Strengths {
  lambda: number;
  tau: number;
}

export function solvePath(
  { data, design, task }: Problem,
  penalties: readonly Strengths[],
  options: Accuracy & Partial<FitRequest>,
): Promise<FitStep[]> {
  const lambdas = Float64Array.from(penalties, ({ lambda }) => lambda);
  const taus = Float64Array.from(penalties, ({ tau }) => tau);
  // τ varies along a path only where there is no β.
  const { ridge } = penaltyOf(design, taus[0]);
  const { covariates } = design;
  return task.engine.fit({ graph: data.graph, covariates, lambdas, taus, ridge, ...options }, task);
}
