/* Two-sided tails of Student's t, which is the normal at infinite degrees of freedom. */

const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);
/** Past this the two differ by less than Monte Carlo error ever shows. */
const NORMAL_FROM = 1e5;

/** By Stirling's series, after a shift to where that is accurate. */
function logGamma(x: number): number {
  let product = 1;
  while (x < 15) product *= x++;
  const r = 1 / (x * x);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / x;
  return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI + series - Math.log(product);
}

function logDensity(x: number, freedom: number): number {
  if (freedom >= NORMAL_FROM) return -(x * x) / 2 - LOG_ROOT_TWO_PI;
  const constant =
    logGamma((freedom + 1) / 2) - logGamma(freedom / 2) - 0.5 * Math.log(freedom * Math.PI);
  return constant - ((freedom + 1) / 2) * Math.log1p((x * x) / freedom);
}

function logNormalTail(x: number): number {
  if (x < 2.5) {
    let sum = x;
    for (let term = x, k = 3; term > 1e-17 * sum; k += 2) sum += term *= (x * x) / k;
    return Math.log1p(-2 * Math.exp(logDensity(x, Infinity)) * sum);
  }
  // Laplace's continued fraction for Mills' ratio.
  let fraction = x;
  for (let k = Math.ceil(8 + 400 / (x * x)); k > 0; k--) fraction = x + k / fraction;
  return Math.log(2 / fraction) + logDensity(x, Infinity);
}

/** The continued fraction of the incomplete beta function, by Lentz's method. */
function betaFraction(a: number, b: number, x: number): number {
  let [value, upper, lower] = [1, Infinity, 1];
  for (let k = 1; k < 5000; k++) {
    const m = k >> 1;
    const term = ((k % 2 ? -(a + m) * (a + b + m) : m * (b - m)) * x) / ((a + k - 1) * (a + k));
    lower = 1 / (1 + term * lower);
    upper = 1 + term / upper;
    value *= upper * lower;
    if (k > 1 && Math.abs(upper * lower - 1) < 1e-15) break;
  }
  return value;
}

function logTail(x: number, freedom: number): number {
  if (freedom >= NORMAL_FROM) return logNormalTail(x);
  const front = Math.log(2 * x) + logDensity(x, freedom);
  const share = freedom / (freedom + x * x);
  if (share < (freedom + 2) / (freedom + 5)) {
    return front + Math.log(betaFraction(freedom / 2, 0.5, share) / freedom);
  }
  return Math.log1p(-Math.exp(front) * betaFraction(0.5, freedom / 2, 1 - share));
}

/** P(|T| > |x|) */
export function twoSidedTail(x: number, freedom: number): number {
  if (x === 0) return 1;
  return Math.abs(x) > 1e150 ? 0 : Math.exp(logTail(Math.abs(x), freedom));
}

/** Newton's method in ln x, where the logarithm of the tail is concave. */
function invertLogTail(target: number, freedom: number, x: number): number {
  for (let k = 0; k < 400; k++) {
    const tail = logTail(x, freedom);
    const step = (tail - target) / (2 * x * Math.exp(logDensity(x, freedom) - tail));
    x *= Math.exp(Math.min(1, step));
    if (Math.abs(step) < 1e-8 || x > 1e100) break;
  }
  return x;
}

/** The x with P(|T| ≤ x) = level. */
export function twoSidedQuantile(level: number, freedom: number): number {
  return invertLogTail(Math.log1p(-level), freedom, 1);
}

/** The ratio of t's point to the normal's, where both have this two-sided tail. */
export function wideningAt(tail: number, freedom: number): number {
  const normal = invertLogTail(Math.log(tail), Infinity, 1);
  return widen(normal, freedom) / normal;
}

/**
 * The point of Student's t with the tail that `x` has under the normal. Clustered standard errors
 * are themselves estimates, which a bootstrap with normal multipliers does not know.
 */
export function widen(x: number, freedom: number): number {
  return freedom >= NORMAL_FROM || x < 1e-6 ? x : invertLogTail(logNormalTail(x), freedom, x);
}
