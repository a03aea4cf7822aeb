/* The pooled model with dense matrices. A node is an item in one period, and `input.time` holds whole periods. */
import * as dense from '../helpers/dense.js';
import { logistic, PlainModel } from '../helpers/plain-model.js';

const { apply, chain, inner, mapEntries, sequence, sum, table, transpose, wrap } = dense;

export class PlainPooled {
  constructor(input) {
    const periodOf = (row) => input.time?.[row] ?? 0;
    const keys = input.a.flatMap((a, row) => [a, input.b[row]].map((i) => `${i} ${periodOf(row)}`));
    this.nodes = [...new Set(keys)]
      .map((key) => key.split(' ').map(Number))
      .sort((x, y) => x[0] - y[0] || x[1] - y[1])
      .map(([item, period]) => ({ item, period }));
    const onNodes = (side) => side.map((item, row) => this.nodeOf(item, periodOf(row)));
    const { context, weight, outcome, count } = input;
    const rows = { a: onNodes(input.a), b: onNodes(input.b), context, weight, outcome, count };
    this.plain = new PlainModel({ itemCount: this.nodes.length, ...rows });
    this.items = new PlainModel(input);
    // The unknowns are each node's α, then β and γ.
    this.design = this.plain.design(
      sequence(this.nodes.length),
      this.nodes.map(({ item }) => this.items.x[item]),
    );
    // Each random term is a row over the unknowns: a first α, or a step over the root of its length.
    const width = this.design[0].length;
    this.terms = this.nodes.map(({ item, period }, node) => {
      const isStep = this.nodes[node - 1]?.item === item;
      const scale = isStep ? (period - this.nodes[node - 1].period) ** -0.5 : 1;
      const sign = (k) => Number(k === node) - Number(isStep && k === node - 1);
      return { isStep, row: sequence(width, (k) => scale * sign(k)) };
    });
  }

  nodeOf(item, period) {
    return this.nodes.findIndex((node) => node.item === item && node.period === period);
  }

  /** The posterior mode at a given σ, w and φ, with the attenuation that its own variances give. */
  fit({ spread, drift = 0, dispersion }) {
    const { plain, design, nodes, terms } = this;
    const scaled = terms.map(({ isStep, row }) => row.map((x) => x / (isStep ? drift : spread)));
    const prior = chain(transpose(scaled), scaled);
    let unknowns = prior.map(() => 0);
    let variances = nodes.map(() => 0);
    let covariance;
    for (let change = Infinity; change > 1e-10;) {
      const place = apply(design, unknowns);
      const at = (row) => {
        const k = (1 + (Math.PI * (variances[row.a] + variances[row.b])) / 8) ** -0.5;
        return {
          k,
          p: logistic(k * plain.margin(row, place)),
          size: (row.weight * row.count) / dispersion,
        };
      };
      const gradient = plain.total(place, (row) => at(row).size * (at(row).p - row.y));
      const curvature = plain.squares(place, (row) => {
        const { k, p, size } = at(row);
        return size * k * p * (1 - p);
      });
      covariance = dense.inverse(
        mapEntries(wrap(transpose(design), curvature), (h, i, j) => h + prior[i][j]),
      );
      const slope = apply(transpose(design), gradient).map((g, k) => g + inner(prior[k], unknowns));
      const step = apply(covariance, slope);
      const ownBlocks = table(
        nodes.length,
        nodes.length,
        (i, j) => prior[i][j] + (i === j ? curvature[i][i] : 0),
      );
      const next = dense.diagonal(dense.inverse(ownBlocks));
      change = Math.max(...[...step, ...next.map((v, node) => v - variances[node])].map(Math.abs));
      unknowns = unknowns.map((value, k) => value - step[k]);
      variances = next;
    }
    const n = nodes.length;
    const place = apply(design, unknowns);
    return {
      scores: place.slice(0, n),
      beta: this.items.scale.map((scale, k) => scale * unknowns[n + k]),
      gamma: place.slice(n),
      variances,
      /** Of the nodes' scores and γ. */
      covariance: wrap(design, covariance),
      /** The standard deviations that this fit asks for in turn. */
      asked: [false, true].map((isStep) => {
        const rows = terms.filter((term) => term.isStep === isStep).map(({ row }) => row);
        const unexplained = sum(rows.map((row) => inner(row, apply(covariance, row))));
        const effective = rows.length - unexplained / (isStep ? drift : spread) ** 2;
        const energy = sum(rows.map((row) => inner(row, unknowns) ** 2));
        return Math.sqrt(energy / Math.max(effective - 1, effective / 2));
      }),
    };
  }
}

export const differenceVariance = (covariance, i, j) =>
  covariance[i][i] + covariance[j][j] - 2 * covariance[i][j];

/** Without ties, so that φ is 1. */
export const decisive = (input) => ({
  ...input,
  outcome: input.outcome.map((y, row) => (y === 0.5 ? row % 2 : y)),
});
