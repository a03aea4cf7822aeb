import { drawsBeyond } from '../support/draws.js';
import type { Uncertainty } from './results.js';
import type { Distribution } from './distributions.js';

/** Zero is what a singular information matrix leaves, and less is what rounding makes of that. */
export function standardErrorOf(variance: number): number {
  return variance > 0 ? Math.sqrt(variance) : Infinity;
}

/** A standard error may be 0 or infinite. */
export type UncertaintyOf = (estimate: number, standardError: number) => Uncertainty;

/** Makes intervals and p-values at one level. */
export function uncertaintyAt(level: number, distribution: Distribution): UncertaintyOf {
  const quantile = distribution.quantile(level);
  return (estimate, standardError) => ({
    standardError,
    lower: estimate - quantile * standardError,
    upper: estimate + quantile * standardError,
    pValue: estimate === 0 ? 1 : distribution.tail(estimate / standardError),
  });
}

export function criticalValueOf(draws: Float64Array, level: number): number {
  return draws.slice().sort()[draws.length - drawsBeyond(level, draws.length)];
}

export function pValueOf(statistic: number, draws: Float64Array): number {
  return (1 + draws.filter((draw) => draw >= statistic).length) / (draws.length + 1);
}
