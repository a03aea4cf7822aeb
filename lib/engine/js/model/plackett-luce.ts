/* The Plackett–Luce likelihood of a graph's rankings. A ranking is the unit of noise. */
import type { Control } from '../../../support/control.js';
import type { Point } from '../../engine.js';
import type { Rankings } from '../../graph.js';
import { forEachRanking, weightOf } from '../../rankings.js';
import { Field } from './field.js';
import type { RecordWeight } from './pairs.js';
import type { Evaluation } from './term.js';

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

/** The largest difference between two scores of one ranking. */
export async function largestRange(
  rankings: Rankings,
  scores: Float64Array,
  control: Control,
): Promise<number> {
  const { offsets, items } = rankings;
  let largest = 0;
  await forEachRanking(rankings, 4, control, (ranking) => {
    let low = Infinity;
    let high = -Infinity;
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++) {
      low = Math.min(low, scores[items[entry]]);
      high = Math.max(high, scores[items[entry]]);
    }
    largest = Math.max(largest, high - low);
  });
  return largest;
}
