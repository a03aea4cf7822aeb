/* The three methods of inference as dense sandwiches, for connected items that were all compared. */
import * as dense from './dense.js';
import { logistic, PlainModel } from './plain-model.js';
import { randomSource } from './problems.js';

const { apply, chain, diagonal, inverse, mapEntries, sequence, sum, table, transpose, wrap } =
  dense;

/** Newton's method, with a Hessian that may be approximate. */
function solve(size, gradientAt, hessianAt) {
  let x = sequence(size, () => 0);
  for (let step = [1]; Math.hypot(...step) > 1e-11;) {
    step = apply(inverse(hessianAt(x)), gradientAt(x));
    x = x.map((value, k) => value - step[k]);
  }
  return x;
}

/** Each method gives scores, their covariance, and the covariance of the bootstrap's draws. */
export class PlainInference extends PlainModel {
  /** `model` gives only the point estimates, which the tests of the fit vouch for. */
  constructor(input, model) {
    super(input);
    this.model = model;
    this.isClustered = input.cluster !== undefined;
    this.beta = this.scale.map((scale, k) => model.beta[k] / scale);
    this.place = this.placeOf(model);
    const [hessian, gradient] = [this.curvature(this.place), this.gradient(this.place)];
    this.information = diagonal(hessian).slice(0, this.n);
    this.alpha = this.information.map((value, i) => model.alpha[i] - gradient[i] / value);
    const spread = this.variance(this.place);
    this.alphaError = this.information.map((value, i) => Math.sqrt(spread[i][i]) / value);

    const block = this.design([]);
    const border = chain(hessian, block);
    // From the gradient to the error of (β, γ).
    const cornerInverse = inverse(chain(transpose(block), border));
    this.toBlock = chain(cornerInverse, transpose(block));
    this.modelCovariance = wrap(this.toBlock, spread);
    const pulls = this.alpha.map((alpha, i) => border[i].map((value) => alpha * value));
    this.robustCovariance = mapEntries(
      wrap(cornerInverse, chain(transpose(pulls), pulls)),
      (value, i, j) => (i === j ? Math.max(value, this.modelCovariance[i][i]) : value),
    );
  }

  /** Of t: the effective number of clusters, less one. */
  get freedom() {
    if (!this.isClustered) return Infinity;
    const sizes = this.clusters.map((rows) => sum(rows.map((row) => row.count * row.weight ** 2)));
    return sum(sizes) ** 2 / dense.inner(sizes, sizes) - 1;
  }

  variance(place, dispersion = 1) {
    if (!this.isClustered) return mapEntries(this.expected(place), (value) => value * dispersion);
    const count = this.clusters.length;
    return mapEntries(this.clustered(place), (value) => (value * count) / (count - 1));
  }

  /** φ, by which ties lower the model's variance. */
  dispersion(place) {
    const { rows } = this;
    const total = (size) => sum(rows.map((row) => row.weight ** 2 * row.count * size(row)));
    const spreadOf = (p) => p * (1 - p);
    const tied =
      total(({ y }) => spreadOf(y)) / total((row) => spreadOf(logistic(this.margin(row, place))));
    return Math.max(0.25, 1 - tied);
  }

  residualVariance(place) {
    return this.isClustered ? this.variance(place) : this.observed(place);
  }

  /** The standard errors of (β, γ) in the user's units. */
  errorsOf(covariance) {
    return diagonal(covariance).map((value, k) => Math.sqrt(value) * (this.scale[k] ?? 1));
  }

  #method(scores, map, place) {
    const [covariance, noise] = [this.variance(place), this.residualVariance(place)];
    return { scores, covariance: wrap(map, covariance), noise: wrap(map, noise) };
  }

  goodnessOfFit() {
    const scaleOf = (i) => 1 / this.information[i] / this.alphaError[i];
    const map = table(this.n, this.place.length, (i, j) => (i === j ? scaleOf(i) : 0));
    const statistics = this.alpha.map((alpha, i) => alpha / this.alphaError[i]);
    return this.#method(statistics, map, this.place);
  }

  debiased(z = this.x) {
    const through = chain(this.design([], z).slice(0, this.n), this.toBlock);
    const map = mapEntries(
      through,
      (value, i, j) => value + (i === j ? 1 / this.information[i] : 0),
    );
    const scores = apply(z, this.beta).map((value, i) => value + this.alpha[i]);
    return this.#method(scores, map, this.place);
  }

  refit(z = this.x) {
    const support = sequence(this.n).filter((item) => this.model.alpha[item] !== 0);
    const design = this.design(support);
    const { tau } = this.model;
    const ridge = [...support.map(() => tau), ...this.ridge(tau), ...sequence(this.q, () => 0)];
    const gradientAt = (y) =>
      apply(transpose(design), this.gradient(apply(design, y))).map((g, k) => g + ridge[k] * y[k]);
    const hessianAt = (y) =>
      mapEntries(
        wrap(transpose(design), this.curvature(apply(design, y))),
        (value, i, j) => value + (i === j ? ridge[i] : 0),
      );
    const estimates = solve(design[0].length, gradientAt, hessianAt);
    const place = apply(design, estimates);
    const toEstimates = chain(inverse(hessianAt(estimates)), transpose(design));
    const asked = this.design(support, z).slice(0, this.n);
    return {
      ...this.#method(apply(asked, estimates), chain(asked, toEstimates), place),
      support,
      estimates,
      estimateCovariance: wrap(toEstimates, this.variance(place)),
    };
  }

  /** The Hessian plus a constant on the items' block, which fixes the level and no difference. */
  anchored(place) {
    return mapEntries(this.curvature(place), (h, i, j) => h + Number(Math.max(i, j) < this.n));
  }

  full(z = this.x) {
    const { n, information } = this;
    const place = solve(
      this.place.length,
      (at) => this.firthGradient(at),
      (at) => this.anchored(at),
    );
    const map = inverse(this.anchored(place)).slice(0, n);
    const own = wrap(map, this.variance(place, this.dispersion(place)));

    const change = mapEntries(z, (value, i, k) => value - this.x[i][k]);
    const moved = wrap(this.design([], change).slice(0, n), this.robustCovariance);
    const covariance = mapEntries(own, (value, i, j) => value + (moved[i][j] ?? 0));
    const shift = sum(information.map((d, i) => d * (this.place[i] - place[i]))) / sum(information);
    const scores = apply(change, this.beta).map((value, i) => value + place[i] + shift);
    return { scores, covariance, noise: covariance };
  }
}

export function deviationOf({ covariance: c }, m, k) {
  return Math.sqrt(Math.max(0, c[m][m] + c[k][k] - 2 * c[m][k]));
}

/** Draws of statistic(ξ) for ξ ~ N(0, noise), sorted. */
export function simulated(noise, statistic, draws = 10_000) {
  const [factor, random] = [dense.cholesky(noise), randomSource(99)];
  const draw = () => statistic(apply(factor, sequence(noise.length, random.normal)));
  return Float64Array.from(sequence(draws, draw)).sort();
}

/** The largest scaled difference of `noise`, and at least 0, over every pair. */
export function largestRatio(noise, asked, among, deviations, twoSided) {
  let largest = 0;
  for (const m of asked) {
    for (const k of among) {
      const ratio = k === m ? 0 : (noise[k] - noise[m]) / deviations[m][k];
      largest = Math.max(largest, twoSided ? Math.abs(ratio) : ratio);
    }
  }
  return largest;
}

/** How many of `among` score more than `critical` deviations above item m, and below it. */
export function countClear(scores, m, among, deviations, critical) {
  const ratios = [...among]
    .filter((k) => k !== m)
    .map((k) => (scores[k] - scores[m]) / deviations[m][k]);
  return [1, -1].map((sign) => ratios.filter((ratio) => sign * ratio > critical).length);
}
