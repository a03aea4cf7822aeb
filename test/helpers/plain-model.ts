/* The model computed row by row. A `place` is θ followed by γ. */
import { apply, chain, inner, mapEntries, sequence, sum, table, transpose } from './dense.js';

export const logistic = (margin) => 1 / (1 + Math.exp(-margin));

export class PlainModel {
  constructor(input) {
    const n = (this.n = input.itemCount ?? input.ids.length);
    const d = (this.d = input.covariates?.names.length ?? 0);
    const q = (this.q = input.context?.names.length ?? 0);
    this.rows = Array.from(input.a, (a, row) => ({
      a,
      b: input.b[row],
      y: input.outcome?.[row] ?? 1,
      count: input.count?.[row] ?? 1,
      weight: input.weight?.[row] ?? 1,
      cluster: input.cluster?.[row],
      // The row's design vector, as places and values.
      at: [a, input.b[row], ...sequence(q, (k) => n + k)],
      values: [1, -1, ...sequence(q, (k) => input.context.values[row * q + k])],
    }));

    this.raw = table(n, d, (i, k) => input.covariates.values[i * d + k]);
    const played = new Set(this.rows.flatMap(({ a, b }) => [a, b]));
    this.compared = sequence(n).filter((item) => played.has(item));
    const meanOf = (values) => sum(values) / values.length;
    const columns = transpose(this.compared.map((item) => this.raw[item]));
    this.mean = columns.map(meanOf);
    this.scale = columns.map(
      (values, k) => 1 / Math.sqrt(meanOf(values.map((value) => (value - this.mean[k]) ** 2))),
    );
    this.x = this.scaled(this.raw);
  }

  scaled(raw) {
    return mapEntries(raw, (value, _, k) => (value - this.mean[k]) * this.scale[k]);
  }

  /** Whether one side wins every comparison in which the two differ in covariate k. */
  separates(k) {
    const differing = this.rows.filter(({ a, b }) => this.raw[a][k] !== this.raw[b][k]);
    const ofGreater = differing.map(({ a, b, y }) => (this.raw[a][k] > this.raw[b][k] ? y : 1 - y));
    return ofGreater.every((y) => y === 1) || ofGreater.every((y) => y === 0);
  }

  /** What τ puts on each standardised coefficient: the paper's ridge, capped where τ is small. For columns far from collinear. */
  ridge(tau) {
    const longest = Math.max(...this.compared.map((item) => inner(this.x[item], this.x[item])));
    const papers = (tau * this.compared.length * longest) / (this.d + 1);
    const totalWeight = sum(this.rows.map((row) => row.weight * row.count));
    const meanWeight = totalWeight / sum(this.rows.map((row) => row.count));
    return sequence(this.d, (k) => {
      if (tau > 0.01 * meanWeight && tau !== 0.001) return papers;
      return Math.min(papers, 0.05 * meanWeight, this.separates(k) ? Infinity : 1e-5 * totalWeight);
    });
  }

  /** W, from (α on `free`, the coefficients of `x`, γ) to a place. */
  design(free, x = this.x) {
    const [f, d] = [free.length, x[0].length];
    return table(this.n + this.q, f + d + this.q, (i, j) => {
      if (j < f) return Number(free[j] === i);
      return j < f + d ? (x[i]?.[j - f] ?? 0) : Number(i - this.n === j - f - d);
    });
  }

  margin({ at, values }, place) {
    let margin = 0;
    for (let k = 0; k < at.length; k++) margin += values[k] * place[at[k]];
    return margin;
  }

  loss(place) {
    const each = (row, t) => row.weight * row.count * (Math.log1p(Math.exp(t)) - row.y * t);
    return sum(this.rows.map((row) => each(row, this.margin(row, place))));
  }

  /** Σ size(row, p)·a over the design vectors a. */
  total(place, size, rows = this.rows) {
    const total = sequence(place.length, () => 0);
    for (const row of rows) {
      const scale = size(row, logistic(this.margin(row, place)));
      for (let k = 0; k < row.at.length; k++) total[row.at[k]] += scale * row.values[k];
    }
    return total;
  }

  gradient(place, rows = this.rows) {
    return this.total(place, (row, p) => row.weight * row.count * (p - row.y), rows);
  }

  /** Σ size(row, p)·a·a' */
  squares(place, size, rows = this.rows) {
    const matrix = table(place.length, place.length);
    for (const row of rows) {
      const { at, values } = row;
      const scale = size(row, logistic(this.margin(row, place)));
      at.forEach((i, k) => at.forEach((j, l) => (matrix[i][j] += scale * values[k] * values[l])));
    }
    return matrix;
  }

  curvature(place) {
    return this.squares(place, (row, p) => row.weight * row.count * p * (1 - p));
  }

  expected(place, rows = this.rows) {
    return this.squares(place, (row, p) => row.weight ** 2 * row.count * p * (1 - p), rows);
  }

  observed(place) {
    return this.squares(place, (row, p) => row.weight ** 2 * row.count * (p - row.y) ** 2);
  }

  get clusters() {
    const labels = [...new Set(this.rows.map((row) => row.cluster))];
    return labels.map((label) => this.rows.filter((row) => row.cluster === label));
  }

  /** Rows of an item seen in fewer than five clusters add their expected variance as well. */
  clustered(place) {
    const { clusters } = this;
    const sums = clusters.map((rows) => this.gradient(place, rows));
    const rare = sequence(this.n, (item) => {
      const has = (rows) => rows.some(({ a, b }) => a === item || b === item);
      return clusters.filter(has).length < 5;
    });
    const extra = this.expected(
      place,
      this.rows.filter(({ a, b }) => rare[a] || rare[b]),
    );
    return mapEntries(chain(transpose(sums), sums), (value, i, j) => value + extra[i][j]);
  }

  placeOf({ alpha, beta, gamma }) {
    const centred = mapEntries(this.raw, (value, _, k) => value - this.mean[k]);
    return [...apply(centred, beta).map((value, i) => value + alpha[i]), ...gamma];
  }

  objective(estimates, lambda, tau) {
    const alpha = [...estimates.alpha];
    const ofBeta = this.ridge(tau).map(
      (ridge, k) => ridge * (estimates.beta[k] / this.scale[k]) ** 2,
    );
    const lasso = sum(alpha.map((value) => value && lambda * Math.abs(value)));
    return (
      this.loss(this.placeOf(estimates)) + lasso + (tau * inner(alpha, alpha) + sum(ofBeta)) / 2
    );
  }

  /** The largest violation of the conditions for a minimum, which suffice as the problem is convex. */
  violation(estimates, lambda, tau) {
    const gradient = this.gradient(this.placeOf(estimates));
    const ofAlpha = Array.from(estimates.alpha, (alpha, i) =>
      alpha === 0
        ? Math.max(0, Math.abs(gradient[i]) - lambda)
        : gradient[i] + tau * alpha + lambda * Math.sign(alpha),
    );
    const ridge = this.ridge(tau);
    const ofBeta = transpose(this.x).map(
      (x, k) => inner(x, gradient) + (ridge[k] * estimates.beta[k]) / this.scale[k],
    );
    return Math.max(...[...ofAlpha, ...ofBeta, ...gradient.slice(this.n)].map(Math.abs));
  }

  /** The paper's iteration: a gradient step of fixed length, then soft thresholding. */
  proximalGradient(lambda, tau) {
    const { n, d } = this;
    const design = this.design(sequence(n));
    const turned = transpose(design);
    const ridge = [...sequence(n, () => tau), ...this.ridge(tau), ...sequence(this.q, () => 0)];
    // Gershgorin's bound on the Hessian, in coordinates where its diagonal is 1 at the origin.
    const bound = chain(turned, this.curvature(design.map(() => 0)), design);
    const steps = bound.map(
      (row, i) =>
        1 / (ridge[i] + sum(row.map((h, j) => Math.abs(h) * Math.sqrt(row[i] / bound[j][j])))),
    );
    let unknowns = steps.map(() => 0);
    for (let change = Infinity; change > 1e-11;) {
      const gradient = apply(turned, this.gradient(apply(design, unknowns)));
      const next = unknowns.map((value, k) => {
        const moved = value - steps[k] * (gradient[k] + ridge[k] * value);
        const reach = k < n ? steps[k] * lambda : 0;
        return Math.abs(moved) <= reach ? 0 : moved - Math.sign(moved) * reach;
      });
      change = Math.max(...next.map((value, k) => Math.abs(value - unknowns[k])));
      unknowns = next;
    }
    const beta = this.scale.map((scale, k) => scale * unknowns[n + k]);
    return { alpha: unknowns.slice(0, n), beta, gamma: unknowns.slice(n + d) };
  }

  /** The gradient with the approximate Firth term; a pair's rows share it by their curvature. */
  firthGradient(place) {
    const curvature = this.curvature(place);
    const pairs = new Map();
    const keyOf = ({ a, b }) => Math.min(a, b) * this.n + Math.max(a, b);
    for (const row of this.rows) {
      const [count, weight] = pairs.get(keyOf(row)) ?? [0, 0];
      pairs.set(keyOf(row), [count + row.count, weight + row.weight * row.count]);
    }
    return this.total(place, (row, p) => {
      const { a, b } = row;
      const [h, [count, weight]] = [-curvature[a][b], pairs.get(keyOf(row))];
      const leverage = Math.min(1, h * (1 / curvature[a][a] + 1 / curvature[b][b]));
      const share = (p * (1 - p) * leverage * weight) / count / h;
      return row.weight * row.count * (p - row.y + share * (p - 0.5));
    });
  }
}
