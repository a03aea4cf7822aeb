/* What an estimate over its standard error follows: the normal, or with clusters Student's t. */

export interface Distribution {
  /** P(|T| > |x|) */
  tail(x: number): number;
  /** The x with P(|T| ≤ x) = level, where `tail` is 1 − level, for when that is the more exact. */
  quantile(level: number, tail?: number): number;
}

/** Past this many degrees of freedom the two differ by less than Monte Carlo error ever shows. */
const NORMAL_FROM = 1e5;
/** Quantiles of smaller tails would overflow. */
const LEAST_TAIL = 1e-150;

const logDensity = (x: number): number => -(x * x + Math.log(2 * Math.PI)) / 2;

/** Abramowitz and Stegun 26.2.11 near the centre, and the continued fraction 26.2.14 beyond. */
function logNormalTail(x: number): number {
  if (x < 2.5) {
    let sum = 0;
    for (let term = x, k = 3; term > 1e-17 * sum; k += 2) {
      sum += term;
      term *= (x * x) / k;
    }
    return Math.log1p(-2 * Math.exp(logDensity(x)) * sum);
  }
  let fraction = x;
  for (let k = Math.ceil(8 + 400 / (x * x)); k > 0; k--) fraction = x + k / fraction;
  return Math.log(2 / fraction) + logDensity(x);
}

/** Written out, since loading a library for it would add a tenth to a short command. */
export const NORMAL: Distribution = {
  tail: (x) => Math.exp(logNormalTail(Math.abs(x))),
  // Newton's method in ln x, where the logarithm of the tail is concave, so it always converges.
  quantile(level, tail) {
    const target = tail === undefined ? Math.log1p(-level) : Math.log(tail);
    for (let x = 1; ;) {
      const logTail = logNormalTail(x);
      const step = (logTail - target) / (2 * x * Math.exp(logDensity(x) - logTail));
      x *= Math.exp(Math.min(1, step));
      if (!(Math.abs(step) > 1e-8)) return x;
    }
  },
};

/** T²/(ν + T²) follows a beta distribution with parameters ½ and ν/2. */
export async function studentT(freedom: number): Promise<Distribution> {
  if (freedom >= NORMAL_FROM) return NORMAL;
  const { default: betainc } = await import('@stdlib/math-base-special-betainc');
  const { default: inverse } = await import('@stdlib/math-base-special-kernel-betaincinv');
  return {
    tail(x) {
      if (x * x < 1) return 1 - betainc((x * x) / (freedom + x * x), 0.5, freedom / 2);
      return betainc(freedom / (freedom + x * x), freedom / 2, 0.5);
    },
    quantile(level, tail = 1 - level) {
      // Only the first result keeps its digits near 0, so the smaller chance goes first.
      const [share, rest] =
        level < tail
          ? inverse(0.5, freedom / 2, level, tail)
          : inverse(freedom / 2, 0.5, Math.max(LEAST_TAIL, tail), level).reverse();
      return Math.sqrt((freedom * share) / rest);
    },
  };
}

/**
 * The point with the tail that `x` has under the normal. Clustered standard errors are themselves
 * estimates, which a bootstrap with normal multipliers does not know.
 */
export function widen(x: number, distribution: Distribution): number {
  if (distribution === NORMAL || x < 1e-6) return x;
  const tail = NORMAL.tail(x);
  return Math.max(x, distribution.quantile(1 - tail, tail));
}
