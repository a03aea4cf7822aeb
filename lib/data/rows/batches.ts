import type { Rows } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { CareRankError } from '../../support/errors.js';
import type { OrderFinder } from '../times/order.js';
import type { Workspace } from '../workspace.js';

const BATCH_ROWS = 1 << 18;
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

function grown<T extends Uint32Array | Float64Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

/**
 * Folds rows a batch at a time while the next is read. Graphs of like size are merged, so memory
 * follows the pairs and the work is n log n.
 */
export class Batches {
  readonly #workspace: Workspace;
  readonly #hasTimes: boolean;
  readonly #orders: OrderFinder | undefined;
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

  /** `orders` is for times read from text, some of which may be stand-ins. */
  constructor(workspace: Workspace, hasTimes: boolean, orders?: OrderFinder) {
    this.#hasTimes = hasTimes;
    this.#orders = orders;
    this.#workspace = workspace;
  }

  /** Rows wait while the order of day and month is in doubt, as their times may yet change. */
  get isReady(): boolean {
    return this.#length >= BATCH_ROWS && !this.#orders?.isInDoubt;
  }

  /** At most once. The rows so far get zeros. */
  addContext(count: number): void {
    this.#contextCount = count;
    this.#context = new Float64Array(this.#a.length * count);
  }

  push(a: number, b: number, cluster: number, result: Result): void {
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

  /** Starts on the rows so far, once the last batch is done. */
  async flush(itemCount: number, clusterCount: number): Promise<void> {
    await this.#folding;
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
      this.#orders?.resolve(time);
      rows.time = time;
    }
    if (clusterCount > 0) rows.cluster = this.#cluster.subarray(0, length);
    if (contextCount > 0) rows.context = this.#context.subarray(0, length * contextCount);
    this.#folding = this.#workspace.track(this.#fold(rows));
    this.#length = 0;
  }

  async finish(itemCount: number, clusterCount: number): Promise<Graph> {
    await this.flush(itemCount, clusterCount);
    await this.#folding;
    while (this.#graphs.length > 1) await this.#mergeLastTwo();
    return this.#graphs[0];
  }

  async #fold(rows: Rows): Promise<void> {
    const folded = await this.#workspace.fold(rows, this.#workspace.background);
    if (!('graph' in folded))
      throw new CareRankError('INTERNAL_ERROR', 'A checked row was refused.');
    const graphs = this.#graphs;
    const size = (fromEnd: number): number => graphs[graphs.length - fromEnd].first.length;
    graphs.push(folded.graph);
    while (graphs.length > 1 && size(2) < 2 * size(1)) await this.#mergeLastTwo();
  }

  async #mergeLastTwo(): Promise<void> {
    const workspace = this.#workspace;
    const [older, newer] = this.#graphs.splice(-2);
    const widened = withContext(older, newer.contextCount, workspace);
    this.#graphs.push(await workspace.merge(widened, newer, workspace.background));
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
