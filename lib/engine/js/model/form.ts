import { inSlices, type Control } from '../../../support/control.js';
import type { Form } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { NO_VALUES } from '../records/graph-data.js';
import { evaluate, type Evaluation } from './likelihood.js';

/** Sparse vectors over (θ, γ); γ_k has index n + k. */
export class SparseColumns {
  readonly offsets = [0];
  index = new Uint32Array(1024);
  value = new Float64Array(1024);
  length = 0;
  readonly #graph: Graph;
  readonly #placeOf: Float64Array;

  constructor(graph: Graph) {
    this.#graph = graph;
    this.#placeOf = new Float64Array(graph.itemCount + graph.contextCount).fill(-1);
  }

  get count(): number {
    return this.offsets.length - 1;
  }

  /** Adds `scale` times a record's design row to the open column. */
  addRecord(record: number, scale: number): void {
    const { first, second, itemCount, contextCount: q, context = NO_VALUES } = this.#graph;
    this.#add(first[record], scale);
    this.#add(second[record], -scale);
    for (let k = 0; k < q; k++) this.#add(itemCount + k, scale * context[record * q + k]);
  }

  finishColumn(): void {
    this.offsets.push(this.length);
  }

  #add(index: number, value: number): void {
    if (this.#placeOf[index] < this.offsets[this.count]) {
      if (this.length === this.index.length) this.#grow();
      this.#placeOf[index] = this.length;
      this.index[this.length++] = index;
    }
    this.value[this.#placeOf[index]] += value;
  }

  #grow(): void {
    const { index, value, length } = this;
    (this.index = new Uint32Array(2 * length)).set(index);
    (this.value = new Float64Array(2 * length)).set(value);
  }
}

/** V as a sum of squares: over records with these weights, or over columns. */
export interface FormTerms {
  /** Its diagonal is that of V. */
  evaluation: Evaluation;
  terms: Float64Array | SparseColumns;
}

function recordsByCluster(cluster: Uint32Array, clusterCount: number): Uint32Array {
  const cursors = new Uint32Array(clusterCount + 1);
  for (let record = 0; record < cluster.length; record++) cursors[cluster[record] + 1]++;
  for (let k = 1; k < clusterCount; k++) cursors[k] += cursors[k - 1];
  const order = new Uint32Array(cluster.length);
  for (let record = 0; record < cluster.length; record++)
    order[cursors[cluster[record]]++] = record;
  return order;
}

async function clusteredTerms(graph: Graph, form: Form, control: Control): Promise<FormTerms> {
  const { first, second, itemCount, cluster = new Uint32Array(0) } = graph;
  const perRecord = new Float64Array(first.length);
  const evaluation = await evaluate(graph, form.point, 'residual', perRecord, control);
  const columns = new SparseColumns(graph);
  const scale = Math.sqrt(form.factor);
  const order = recordsByCluster(cluster, graph.clusterCount);
  await inSlices(control, order.length, 50, (begin, end) => {
    for (let at = begin; at < end; at++) {
      while (columns.count < cluster[order[at]]) columns.finishColumn();
      columns.addRecord(order[at], scale * perRecord[order[at]]);
    }
  });
  while (columns.count < graph.clusterCount) columns.finishColumn();

  const clustersOf = new Uint32Array(itemCount + graph.contextCount);
  await inSlices(control, columns.length, 2, (begin, end) => {
    for (let k = begin; k < end; k++) clustersOf[columns.index[k]]++;
  });
  await evaluate(graph, form.point, 'expected', perRecord, control);
  await inSlices(control, first.length, 20, (begin, end) => {
    for (let record = begin; record < end; record++) {
      if (Math.min(clustersOf[first[record]], clustersOf[second[record]]) >= form.minClusters)
        continue;
      columns.addRecord(record, scale * Math.sqrt(perRecord[record]));
      columns.finishColumn();
    }
  });

  const diagonal = evaluation.diagonal.fill(0);
  await inSlices(control, columns.length, 2, (begin, end) => {
    for (let k = begin; k < end; k++) {
      if (columns.index[k] < itemCount) diagonal[columns.index[k]] += columns.value[k] ** 2;
    }
  });
  return { evaluation, terms: columns };
}

export async function termsOf(graph: Graph, form: Form, control: Control): Promise<FormTerms> {
  if (form.kind === 'clustered') return clusteredTerms(graph, form, control);
  const weights = new Float64Array(graph.first.length);
  const evaluation = await evaluate(graph, form.point, form.kind, weights, control);
  for (const values of form.factor === 1 ? [] : [weights, evaluation.diagonal]) {
    await inSlices(control, values.length, 1, (begin, end) => {
      for (let k = begin; k < end; k++) values[k] *= form.factor;
    });
  }
  return { evaluation, terms: weights };
}
