/* The Plackett–Luce likelihood of a graph's rankings. A ranking is the unit of noise. */
import type { Control } from '../../../support/control.js';
import { attenuationOf, type Point } from '../../engine.js';
import type { Rankings } from '../../graph.js';
import { forEachRanking, Places, weightOf } from '../../rankings.js';
import type { RecordWeight } from './pairs.js';
import type { Evaluation } from './term.js';
import { largestMagnitude } from '../../matrix.js';

const WIDEST_RANGE = 300;
const WIDEST_MARGIN = 600;

/** One ranking at a time, with a count and a weight of 1. */
class Field {
  readonly place: Places;
  loss = 0;
  /** k, by which the scores were scaled. */
  attenuation = 1;
  /** Per entry: its chance to beat all behind it, and 1 less that; the loss's slope; its rung's weight. */
  share = new Float64Array(0);
  rest = new Float64Array(0);
  slope = new Float64Array(0);
  curvature = new Float64Array(0);
  #scratch = new Float64Array(0);
  #ranking = 0;
  /** exp(θ) for each node, if that serves all rankings. */
  readonly #strengths: Float64Array | undefined;

  constructor(
    readonly rankings: Rankings,
    readonly point: Point,
  ) {
    this.place = new Places(rankings);
    const serves = !point.variances && largestMagnitude(point.scores) < WIDEST_RANGE / 2;
    this.#strengths = serves ? point.scores.map(Math.exp) : undefined;
  }

  read(ranking: number): void {
    this.#ranking = ranking;
    this.place.start(ranking);
    const { first, length } = this.place;
    if (this.share.length < length) this.#grow(2 * length);
    const { variances } = this.point;
    if (variances) {
      let sum = 0;
      for (let k = 0; k < length; k++) sum += variances[this.rankings.items[first + k]];
      this.attenuation = attenuationOf((2 * sum) / length);
    }
    this.share[length - 1] = 1;
    this.rest[length - 1] = 0;
    if (this.#strengths) this.#findShares(this.#strengths);
    else this.#findSharesByLogarithms();
    this.#sumStages();
  }

  /** Adds Firth's correction. `diagonal` is that of the whole Hessian. */
  correct(diagonal: Float64Array): void {
    const { place, share, rest, slope, curvature, rankings } = this;
    const { first, length } = place;
    const resistanceAt = (k: number): number => {
      const own = diagonal[rankings.items[first + k]];
      return own > 0 ? 1 / own : 0;
    };
    // At k, a stage's skew; at length + k, the variance of rung k.
    const scratch = this.#scratch;
    let linear = 0;
    let square = 0;
    let leverage = 0;
    for (let k = length - 1; k >= 0; k--) {
      const own = resistanceAt(k);
      scratch[length + k] = own + square;
      leverage += curvature[k] * (own + square);
      linear = share[k] * own + rest[k] * linear;
      square = share[k] * share[k] * own + rest[k] * rest[k] * square;
      scratch[k] = linear - 2 * square;
    }
    const weight = weightOf(rankings, this.#ranking);
    leverage *= weight * rankings.count[this.#ranking];
    const scale = weight * Math.min(1, (length - 1) / leverage);

    let open = 0;
    let openSquares = 0;
    let openSkew = 0;
    place.start(this.#ranking);
    while (place.next()) {
      open += place.stages;
      openSquares += place.stages;
      openSkew += place.stages * scratch[place.begin];
      for (let k = place.begin; k < place.end; k++) {
        const own = resistanceAt(k) * (open - 2 * openSquares * share[k]);
        slope[k] -= (scale * share[k] * (own - openSkew)) / 2;
        curvature[k] *= 1 + scale * scratch[length + k] * share[k] * rest[k];
        open *= rest[k];
        openSquares *= rest[k] * rest[k];
        openSkew *= rest[k];
      }
    }
  }

  #grow(length: number): void {
    this.share = new Float64Array(length);
    this.rest = new Float64Array(length);
    this.slope = new Float64Array(length);
    this.curvature = new Float64Array(length);
    this.#scratch = new Float64Array(2 * length);
  }

  #findShares(strengths: Float64Array): void {
    const { first, length } = this.place;
    const { items } = this.rankings;
    let behind = strengths[items[first + length - 1]];
    for (let k = length - 2; k >= 0; k--) {
      const strength = strengths[items[first + k]];
      const inverse = 1 / (strength + behind);
      this.share[k] = strength * inverse;
      this.rest[k] = behind * inverse;
      behind += strength;
    }
  }

  /** Leaves ln Σ exp(θ) from each entry on in the scratch, since shares may be too small for the loss. */
  #findSharesByLogarithms(): void {
    const level = this.#scratch;
    const last = this.place.length - 1;
    level[last] = this.#scoreAt(last);
    for (let k = last - 1; k >= 0; k--) {
      const score = this.#scoreAt(k);
      const margin = score - level[k + 1];
      const odds = Math.exp(-Math.min(Math.abs(margin), WIDEST_MARGIN));
      this.share[k] = (margin > 0 ? 1 : odds) / (1 + odds);
      this.rest[k] = (margin > 0 ? odds : 1) / (1 + odds);
      level[k] = Math.max(score, level[k + 1]) + Math.log1p(odds);
    }
  }

  #scoreAt(k: number): number {
    return this.attenuation * this.point.scores[this.rankings.items[this.place.first + k]];
  }

  #sumStages(): void {
    const { place, share, rest, slope, curvature } = this;
    let loss = 0;
    let open = 0;
    while (place.next()) {
      const { begin, end, wins } = place;
      let added = place.stages;
      let reach = 1;
      for (let k = begin; k < end; k++) {
        slope[k] = (open + (added - wins)) * share[k] - wins * rest[k];
        open = (open + added) * rest[k];
        curvature[k] = open * share[k];
        added = 0;
        if (wins === 0) continue;
        if (!this.#strengths) loss += wins * (this.#scratch[begin] - this.#scoreAt(k));
        else if (k === begin && rest[k] < 1e-3) loss -= wins * Math.log1p(-rest[k]);
        else loss -= wins * Math.log(reach * share[k]);
        reach *= rest[k];
      }
    }
    this.loss = loss;
  }
}

/** Where to keep values for each entry; see native/core/model/plackett_luce.h. */
interface EntryValues {
  share?: Float64Array;
  weight?: Float64Array;
}

/** Adds to an evaluation. Given the whole Hessian's diagonal, it makes Firth's correction. */
export function addRankings(
  rankings: Rankings,
  point: Point,
  { kind, whole, ...kept }: EntryValues & { kind: RecordWeight; whole?: Float64Array },
  evaluation: Evaluation,
  control: Control,
): Promise<void> {
  const { gradient, diagonal } = evaluation;
  const field = new Field(rankings, point);
  return forEachRanking(rankings, 50, control, (ranking) => {
    field.read(ranking);
    if (whole) field.correct(whole);
    const { share, rest, slope, curvature } = field;
    const { first, length } = field.place;
    const weight = weightOf(rankings, ranking);
    const total = weight * rankings.count[ranking];
    evaluation.loss += total * field.loss;
    for (let k = 0; k < length; k++) gradient[rankings.items[first + k]] += total * slope[k];
    if (kind === 'observed' || kind === 'residual') {
      const scale = kind === 'residual' ? total : Math.sqrt(total * weight);
      for (let k = 0; k < length; k++) {
        diagonal[rankings.items[first + k]] += (scale * slope[k]) ** 2;
        if (kept.weight) kept.weight[first + k] = scale * slope[k];
      }
      return;
    }
    const scale = total * field.attenuation * (kind === 'expected' ? weight : 1);
    let above = 0;
    for (let k = 0; k < length; k++) {
      const rung = scale * curvature[k];
      diagonal[rankings.items[first + k]] += rung + above * (share[k] * share[k]);
      above = above * (rest[k] * rest[k]) + rung;
      if (kept.share) kept.share[first + k] = share[k];
      if (kept.weight) kept.weight[first + k] = rung;
    }
  });
}
