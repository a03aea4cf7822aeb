import type { Folded, Rows } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { CareRankError } from '../../support/errors.js';
import { grown } from '../rankings/growing.js';
import type { TimeReader } from '../times/times.js';
import type { Numbering, Workspace } from '../workspace.js';
import { BATCH_ROWS, HeldRows } from './held-rows.js';

export const NO_CLUSTER = -1;

const FIRST_CAPACITY = 256;

/** A row's checked values, other than its ids. */
export interface Result {
  outcome: number;
  count: number;
  weight: number;
  /** Unused without times. */
  time: number;
  context: Float64Array;
}

/** The same records, with a context of zeros if they had none. */
export function withContext(graph: Graph, contextCount: number, workspace: Workspace): Graph {
  if (graph.contextCount === contextCount) return graph;
  const context = new Float64Array(graph.first.length * contextCount);
  return workspace.amend(graph, { context, contextCount });
}

function graphOf(folded: Folded): Graph {
  if ('graph' in folded) return folded.graph;
  throw new CareRankError('INTERNAL_ERROR', 'A checked row was refused.');
}

/**
 * Folds rows a batch at a time while the next is read. Graphs of like size are merged, so memory
 * follows the pairs and the work is n log n.
 */
export class Batches {
  readonly #workspace: Workspace;
  readonly #hasTimes: boolean;
  readonly #times: TimeReader | undefined;
  #held = new HeldRows();
  #a = new Uint32Array(FIRST_CAPACITY);
  #b = new Uint32Array(FIRST_CAPACITY);
  #cluster = new Uint32Array(FIRST_CAPACITY);
  #outcome = new Float64Array(FIRST_CAPACITY);
  #count = new Float64Array(FIRST_CAPACITY);
  #weight = new Float64Array(FIRST_CAPACITY);
  #time = new Float64Array(FIRST_CAPACITY);
  #context = new Float64Array(0);
  #contextCount = 0;
  #length = 0;
  #hasCounts = false;
  #hasWeights = false;
  /** Largest first. */
  readonly #graphs: Graph[] = [];
  #folding: Promise<void> | undefined;

  /** `times` is for times read from text, some of which may be stand-ins. */
  constructor(workspace: Workspace, hasTimes: boolean, times?: TimeReader) {
    this.#hasTimes = hasTimes;
    this.#times = times;
    this.#workspace = workspace;
  }

  /** Rows wait while the meaning of their times is in doubt. */
  get isReady(): boolean {
    return this.#held.isReady || (this.#length >= BATCH_ROWS && !this.#times?.isInDoubt);
  }

  /** At most once. The rows so far get zeros. */
  addContext(count: number): void {
    this.#contextCount = count;
    this.#context = new Float64Array(this.#a.length * count);
  }

  push(a: number, b: number, cluster: number, result: Result): void {
    const isBare = cluster === NO_CLUSTER && !this.#hasTimes && this.#contextCount === 0;
    if (isBare && result.count === 1 && result.weight === 1 && HeldRows.takes(result.outcome)) {
      this.#held.push(a, b, result.outcome);
      return;
    }
    if (this.#length === this.#a.length) this.#grow();
    const row = this.#length++;
    this.#a[row] = a;
    this.#b[row] = b;
    this.#cluster[row] = cluster;
    this.#outcome[row] = result.outcome;
    this.#count[row] = result.count;
    this.#weight[row] = result.weight;
    this.#time[row] = result.time;
    if (result.count !== 1) this.#hasCounts = true;
    if (result.weight !== 1) this.#hasWeights = true;
    const width = this.#contextCount;
    for (let k = 0; k < width; k++) this.#context[row * width + k] = result.context[k];
  }

  /** Starts on the rows that are ready, once the last batch is done. */
  async flush(itemCount: number, clusterCount: number): Promise<void> {
    const workspace = this.#workspace;
    await this.#folding;
    const folding = this.#held.isReady
      ? this.#foldHeld(itemCount)
      : this.#foldColumns(itemCount, clusterCount);
    this.#folding = workspace.track(this.#keep(folding));
  }

  /** The graph of all the rows, on their final indexes. */
  async finish({ items, clusters }: Numbering): Promise<Graph> {
    const workspace = this.#workspace;
    const held = this.#held;
    await this.#folding;
    const graphs = this.#graphs;
    if (this.#length > 0 || held.length === 0) {
      await this.#keep(this.#foldColumns(items.length, clusters.length));
    }
    while (graphs.length > 1) await this.#mergeLastTwo();
    if (graphs.length > 0) graphs[0] = await workspace.renumber(graphs[0], items, clusters);
    if (held.length > 0) {
      await held.renumber(items, workspace.task);
      graphs.push(graphOf(await held.fold(items.length, workspace, workspace.task)));
    }
    if (graphs.length > 1) await this.#mergeLastTwo();
    return withContext(graphs[0], this.#contextCount, workspace);
  }

  #foldHeld(itemCount: number): Promise<Folded> {
    const held = this.#held;
    this.#held = new HeldRows();
    return held.fold(itemCount, this.#workspace, this.#workspace.background);
  }

  #foldColumns(itemCount: number, clusterCount: number): Promise<Folded> {
    const length = this.#length;
    const contextCount = this.#contextCount;
    const rows: Rows = {
      itemCount,
      clusterCount,
      contextCount,
      a: this.#a.subarray(0, length),
      b: this.#b.subarray(0, length),
      outcome: this.#outcome.subarray(0, length),
    };
    if (this.#hasCounts) rows.count = this.#count.subarray(0, length);
    if (this.#hasWeights) rows.weight = this.#weight.subarray(0, length);
    if (this.#hasTimes) {
      const time = this.#time.subarray(0, length);
      this.#times?.resolve(time);
      rows.time = time;
    }
    if (clusterCount > 0) rows.cluster = this.#cluster.subarray(0, length);
    if (contextCount > 0) rows.context = this.#context.subarray(0, length * contextCount);
    this.#length = 0;
    return this.#workspace.fold(rows, this.#workspace.background);
  }

  async #keep(folding: Promise<Folded>): Promise<void> {
    const graphs = this.#graphs;
    const size = (fromEnd: number): number => graphs[graphs.length - fromEnd].first.length;
    graphs.push(graphOf(await folding));
    while (graphs.length > 1 && size(2) < 2 * size(1)) await this.#mergeLastTwo();
  }

  async #mergeLastTwo(): Promise<void> {
    const workspace = this.#workspace;
    const [older, newer] = this.#graphs
      .splice(-2)
      .map((graph) => withContext(graph, this.#contextCount, workspace));
    this.#graphs.push(await workspace.merge(older, newer, workspace.background));
  }

  #grow(): void {
    // Readers overshoot a batch by a little, which is not worth doubling for.
    const capacity = this.#length + (this.isReady ? BATCH_ROWS / 8 : this.#length);
    this.#a = grown(this.#a, new Uint32Array(capacity));
    this.#b = grown(this.#b, new Uint32Array(capacity));
    this.#cluster = grown(this.#cluster, new Uint32Array(capacity));
    this.#outcome = grown(this.#outcome, new Float64Array(capacity));
    this.#count = grown(this.#count, new Float64Array(capacity));
    this.#weight = grown(this.#weight, new Float64Array(capacity));
    this.#time = grown(this.#time, new Float64Array(capacity));
    this.#context = grown(this.#context, new Float64Array(capacity * this.#contextCount));
  }
}
