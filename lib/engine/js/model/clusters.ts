import { forEachIndex, inSlices, type Control } from '../../../support/control.js';
import { LANES, type Matrix, type Point, type Projection } from '../../engine.js';
import type { Graph, Rankings } from '../../graph.js';
import { addRow, addScaled, rowOf } from '../../matrix.js';
import { forEachRanking, recounted } from '../../rankings.js';
import { doubled } from '../../sparse.js';
import { NO_VALUES } from '../../records.js';
import { laddersOf } from './ladders.js';
import { evaluatePairs } from './pairs.js';
import { addRankings } from './plackett-luce.js';
import { addRowTo, type Evaluation, type Term } from './term.js';
import { range, sortByKey } from '../../../support/sort.js';

/** Σ column·column', over sparse columns in (θ, γ). γ_k has the index n + k. */
class ColumnTerm implements Term {
  readonly #offsets = [0];
  #index = new Uint32Array(1024);
  #value = new Float64Array(1024);
  #length = 0;
  readonly #placeOf: Float64Array;

  constructor(readonly graph: Graph) {
    this.#placeOf = new Float64Array(graph.itemCount + graph.contextCount).fill(-1);
  }

  get count(): number {
    return this.#offsets.length - 1;
  }

  /** Adds a multiple of a record's design row to the open column. */
  addRecord(record: number, scale: number): void {
    const { first, second, itemCount, contextCount: q, context = NO_VALUES } = this.graph;
    this.#add(first[record], scale);
    this.#add(second[record], -scale);
    for (let k = 0; k < q; k++) this.#add(itemCount + k, scale * context[record * q + k]);
  }

  /** The same for a ranking, given a value for each entry of all the rankings. */
  addRanking({ offsets, items }: Rankings, ranking: number, values: Float64Array): void {
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++) {
      this.#add(items[entry], values[entry]);
    }
  }

  finishColumn(): void {
    this.#offsets.push(this.#length);
  }

  async sumByNode(size: (value: number) => number, control: Control): Promise<Float64Array> {
    const sums = new Float64Array(this.#placeOf.length);
    await inSlices(control, this.#length, 4, (begin, end) => {
      for (let k = begin; k < end; k++) sums[this.#index[k]] += size(this.#value[k]);
    });
    return sums.slice(0, this.graph.itemCount);
  }

  addBorder(directions: Matrix, { border, corner }: Projection, control: Control): Promise<void> {
    const { rows: n, columns: d } = directions;
    return this.#forEachColumn(50 + 2 * corner.rows, control, (indexes, values) => {
      const projection = new Float64Array(corner.rows);
      indexes.forEach((index, k) => {
        if (index < n) addRow(projection, values[k], directions, index);
        else projection[d + index - n] = values[k];
      });
      indexes.forEach((index, k) => {
        const row = index < n ? rowOf(border, index) : rowOf(corner, d + index - n);
        addScaled(row, values[k], projection);
      });
    });
  }

  addOffDiagonal(slotOf: Int32Array, matrix: Matrix, control: Control): Promise<void> {
    const cost = Math.min(this.#length / this.count, matrix.rows);
    return this.#forEachColumn(cost, control, (indexes, values) => {
      const entries = [...indexes.keys()].filter((k) => slotOf[indexes[k]] >= 0);
      for (const i of entries) {
        const row = rowOf(matrix, slotOf[indexes[i]]);
        for (const j of entries) if (i !== j) row[slotOf[indexes[j]]] += values[i] * values[j];
      }
    });
  }

  readonly addDraw: Term['addDraw'] = (stream, factor, rows, control) => {
    const normals = new Float64Array(LANES);
    const scale = Math.sqrt(factor);
    return this.#forEachColumn(4 * LANES, control, (indexes, values) => {
      stream.fill(normals, 1);
      for (let k = 0; k < indexes.length; k++)
        addRowTo(rows, indexes[k], scale * values[k], normals, 0);
    });
  };

  #forEachColumn(
    costPerEntry: number,
    control: Control,
    visit: (indexes: Uint32Array, values: Float64Array) => void,
  ): Promise<void> {
    const cost = 100 + (costPerEntry * this.#length) / this.count;
    return forEachIndex(control, this.count, cost, (column) => {
      const from = this.#offsets[column];
      const to = this.#offsets[column + 1];
      visit(this.#index.subarray(from, to), this.#value.subarray(from, to));
    });
  }

  #add(index: number, value: number): void {
    if (this.#placeOf[index] < this.#offsets[this.count]) {
      if (this.#length === this.#index.length) {
        this.#index = doubled(this.#index);
        this.#value = doubled(this.#value);
      }
      this.#placeOf[index] = this.#length;
      this.#index[this.#length] = index;
      this.#length++;
    }
    this.#value[this.#placeOf[index]] += value;
  }
}

/** The rankings' observed variance, in which each is a cluster of its own. Adds to `evaluation`. */
export async function observedRankings(
  graph: Graph,
  rankings: Rankings,
  point: Point,
  evaluation: Evaluation,
  control: Control,
): Promise<Term> {
  const weight = new Float64Array(rankings.items.length);
  await addRankings(rankings, point, { kind: 'observed', weight }, evaluation, control);
  const term = new ColumnTerm(graph);
  await forEachRanking(rankings, 20, control, (ranking) => {
    term.addRanking(rankings, ranking, weight);
    term.finishColumn();
  });
  return term;
}

/** The expected variance of the rankings with a thin entrant, if any. Adds to the diagonal. */
async function thinRankings(
  rankings: Rankings,
  point: Point,
  isThin: (item: number) => boolean,
  { gradient, diagonal }: Evaluation,
  control: Control,
): Promise<Term[]> {
  const { offsets, items } = rankings;
  const counts = rankings.count.slice();
  await forEachRanking(rankings, 20, control, (ranking) => {
    if (!items.subarray(offsets[ranking], offsets[ranking + 1]).some(isThin)) counts[ranking] = 0;
  });
  const thin = await recounted(rankings, counts, control);
  if (!thin) return [];
  const term = laddersOf(thin);
  const ignored = { loss: 0, gradient: gradient.slice() };
  await addRankings(thin, point, { ...term, kind: 'expected' }, { ...ignored, diagonal }, control);
  return [term];
}

/** `perRecord` is scratch space. */
export async function clusterTerms(
  graph: Graph,
  point: Point,
  minClusters: number,
  perRecord: Float64Array,
  control: Control,
): Promise<{ terms: Term[]; evaluation: Evaluation }> {
  const { first, second, rankings } = graph;
  const evaluation = await evaluatePairs(graph, point, 'residual', perRecord, control);
  const weight = new Float64Array(rankings?.items.length ?? 0);
  if (rankings)
    await addRankings(rankings, point, { kind: 'residual', weight }, evaluation, control);
  const term = new ColumnTerm(graph);
  // Rankings are numbered on from the records.
  const clusterOf = (record: number): number =>
    graph.cluster?.[record] ?? rankings?.cluster?.[record - first.length] ?? 0;
  const records = range(first.length + (rankings?.count.length ?? 0));
  const order = await sortByKey(records, clusterOf, graph.clusterCount, control);
  await forEachIndex(control, order.length, 50 + (20 * weight.length) / order.length, (at) => {
    while (term.count < clusterOf(order[at])) term.finishColumn();
    const ranking = order[at] - first.length;
    if (rankings && ranking >= 0) term.addRanking(rankings, ranking, weight);
    else term.addRecord(order[at], perRecord[order[at]]);
  });
  while (term.count < graph.clusterCount) term.finishColumn();

  const clustersOf = await term.sumByNode(() => 1, control);
  await evaluatePairs(graph, point, 'expected', perRecord, control);
  await inSlices(control, first.length, 20, (begin, end) => {
    for (let record = begin; record < end; record++) {
      if (Math.min(clustersOf[first[record]], clustersOf[second[record]]) >= minClusters) continue;
      term.addRecord(record, Math.sqrt(perRecord[record]));
      term.finishColumn();
    }
  });
  evaluation.diagonal = await term.sumByNode((value) => value * value, control);
  const isThin = (item: number): boolean => clustersOf[item] < minClusters;
  const added = rankings ? await thinRankings(rankings, point, isThin, evaluation, control) : [];
  return { terms: [term, ...added], evaluation };
}
