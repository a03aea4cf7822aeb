/* The Plackett–Luce likelihood of a graph's rankings. A ranking is the unit of noise. */
import { inSlices, type Control } from '../../../support/control.js';
import type { Matrix, Point, Projection } from '../../engine.js';
import type { Rankings } from '../../graph.js';
import { forEachRanking, weightOf, type Places } from '../../rankings.js';
import {
  addLadderEntries,
  addLadders,
  drawLadders,
  outlineOf,
  type Ladders,
} from '../linalg/ladders.js';
import type { Outline } from '../linalg/laplacian.js';
import type { NormalStream } from '../simd/normals.js';
import { Field } from './field.js';
import type { RecordWeight } from './pairs.js';
import type { Evaluation, HessianTerm } from './term.js';

/** Where to keep values for each entry; see native/core/model/plackett_luce.h. */
interface EntryValues {
  share?: Float64Array;
  weight?: Float64Array;
}

function addField(
  field: Field,
  ranking: number,
  kind: RecordWeight,
  kept: EntryValues,
  evaluation: Evaluation,
): void {
  const { rankings, share, rest, slope, curvature } = field;
  const { gradient, diagonal } = evaluation;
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
}

/** Adds to an evaluation. Given the whole Hessian's diagonal, it makes Firth's correction. */
export function addRankings(
  rankings: Rankings,
  point: Point,
  { kind, diagonal, ...kept }: EntryValues & { kind: RecordWeight; diagonal?: Float64Array },
  evaluation: Evaluation,
  control: Control,
): Promise<void> {
  const field = new Field(rankings, point);
  return forEachRanking(rankings, 50, control, (ranking) => {
    field.read(ranking);
    if (diagonal) field.correct(diagonal);
    addField(field, ranking, kind, kept, evaluation);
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

/** Half the trace by which ties lower the variance of a ranking's gradient, where scores are equal. */
export function tieVarianceOf(place: Places, ranking: number): number {
  let lost = 0;
  place.start(ranking);
  while (place.next()) {
    lost += (place.stages * (place.end - place.begin - 1)) / (place.length - place.begin);
  }
  return lost / 2;
}

/** The rankings' Hessian, or their gradient's expected variance. */
export class RankingTerm implements HessianTerm {
  readonly ladders: Ladders;

  constructor(readonly rankings: Rankings) {
    const { offsets, items: nodes } = rankings;
    const share = new Float64Array(nodes.length);
    this.ladders = { offsets, nodes, share, weight: new Float64Array(nodes.length) };
  }

  update(
    point: Point,
    asked: { kind: RecordWeight; diagonal?: Float64Array },
    evaluation: Evaluation,
    control: Control,
  ): Promise<void> {
    const { share, weight } = this.ladders;
    return addRankings(this.rankings, point, { ...asked, share, weight }, evaluation, control);
  }

  addProduct(x: Float64Array, y: Float64Array, width: number, control: Control): Promise<void> {
    return addLadders(this.ladders, x, y, width, control);
  }

  async extendOutline({ edges }: Outline, control: Control): Promise<Outline> {
    return { edges: await outlineOf(edges, this.ladders, control), isExact: false };
  }

  async addBorder(directions: Matrix, { border }: Projection, control: Control): Promise<void> {
    const { rows, columns: d, values } = directions;
    if (d === 0) return;
    const product = new Float64Array(values.length);
    await addLadders(this.ladders, values, product, d, control);
    await inSlices(control, rows, d, (begin, end) => {
      for (let node = begin; node < end; node++) {
        for (let k = 0; k < d; k++)
          border.values[node * border.columns + k] += product[node * d + k];
      }
    });
  }

  addOffDiagonal(slotOf: Int32Array, matrix: Matrix, control: Control): Promise<void> {
    return addLadderEntries(this.ladders, slotOf, matrix, control);
  }

  addDraw(
    stream: NormalStream,
    factor: number,
    rows: Float64Array,
    control: Control,
  ): Promise<void> {
    return drawLadders(this.ladders, stream, factor, rows, control);
  }
}
