/*
 * Any pooled model with dense matrices. A game is { a, b, y }, where each side is the row of
 * coefficients by which its score depends on the parameters. `precision` is the prior's.
 */
import * as dense from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';

const { apply, inner, mapEntries, table } = dense;

/** `local` is the prior's precision as an item's own variance sees it. An owner of −1 is no item. */
export function plainPosterior({ games, precision, owners, local = precision, dispersion = 1 }) {
  const size = owners.length;
  const isWithin = (i, j) => i === j || (owners[i] === owners[j] && owners[i] >= 0);
  let means = owners.map(() => 0);
  let own = table(size, size);
  for (;;) {
    const gradient = apply(precision, means);
    const hessian = precision.map((row) => [...row]);
    const blocks = local.map((row) => [...row]);
    for (const { a, b, y } of games) {
      const variance = inner(a, apply(own, a)) + inner(b, apply(own, b));
      const k = (1 + (Math.PI * variance) / 8) ** -0.5;
      const gap = a.map((value, i) => value - b[i]);
      const p = logistic(k * inner(gap, means));
      const weight = (k * p * (1 - p)) / dispersion;
      for (let i = 0; i < size; i++) {
        if (a[i] === 0 && b[i] === 0) continue;
        gradient[i] += ((p - y) * gap[i]) / dispersion;
        for (let j = 0; j < size; j++) {
          hessian[i][j] += weight * gap[i] * gap[j];
          blocks[i][j] += weight * (a[i] * a[j] + b[i] * b[j]);
        }
      }
    }
    const covariance = dense.inverse(hessian);
    const step = apply(covariance, gradient);
    const next = dense.inverse(mapEntries(blocks, (value, i, j) => (isWithin(i, j) ? value : 0)));
    const moves = [...step, ...next.map((row, i) => row[i] - own[i][i])];
    means = means.map((value, i) => value - step[i]);
    own = next;
    if (moves.every((move) => Math.abs(move) < 1e-10)) return { means, covariance };
  }
}

/** Each item's likely ranks and score, by sorting draws from the normal with these moments. */
export function plainLikelyRanks(scores, covariance, random, draws = 20_000) {
  const root = dense.cholesky(covariance);
  const drawn = dense.sequence(draws, () => {
    const noise = apply(root, scores.map(random.normal));
    return scores.map((score, i) => score + noise[i]);
  });
  return scores.map((_, i) => {
    const ranks = drawn.map((draw) => 1 + draw.filter((other) => other > draw[i]).length);
    const centred = drawn.map((draw) => draw[i] - dense.sum(draw) / draw.length);
    const [[rankLower, rankUpper], [lower, upper]] = [ranks, centred].map((values) => {
      values.sort((x, y) => x - y);
      return [values[0.025 * draws], values[0.975 * draws]];
    });
    return { rankLower, rankUpper, lower, upper };
  });
}
