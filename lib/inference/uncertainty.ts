import type { Uncertainty } from './results.js';
import { twoSidedQuantile, twoSidedTail } from './distributions.js';

/** Zero is what a singular information matrix leaves, and less is what rounding makes of that. */
export function standardErrorOf(variance: number): number {
  return variance > 0 ? Math.sqrt(variance) : Infinity;
}

/** Makes intervals and p-values at one level. A standard error may be 0 or infinite. */
export function uncertaintyAt(
  level: number,
  freedom: number,
): (estimate: number, standardError: number) => Uncertainty {
  const quantile = twoSidedQuantile(level, freedom);
  return (estimate, standardError) => ({
    standardError,
    lower: estimate - quantile * standardError,
    upper: estimate + quantile * standardError,
    pValue: estimate === 0 ? 1 : twoSidedTail(estimate / standardError, freedom),
  });
}

/** The critical value is the `keep`-th largest draw, which is the ⌈level·(B + 1)⌉-th smallest. */
export function drawsBeyond(level: number, draws: number): number {
  return draws + 1 - Math.max(1, Math.ceil(level * (draws + 1) - 1e-9));
}

export function criticalValueOf(draws: Float64Array, level: number): number {
  return draws.slice().sort()[draws.length - drawsBeyond(level, draws.length)];
}

export function pValueOf(statistic: number, draws: Float64Array): number {
  return (1 + draws.filter((draw) => draw >= statistic).length) / (draws.length + 1);
}
