import { releaseArrays } from '../../engine/addon.js';
import type { Graph } from '../../engine/graph.js';
import type { Control } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import type { TimeReader } from '../times/times.js';
import type { Numbering, Workspace } from '../workspace.js';
import { HeldRows } from './held-rows.js';

/** The same records, with a context of zeros if they had none. */
export function withContext(graph: Graph, contextCount: number, workspace: Workspace): Graph {
  if (graph.contextCount === contextCount) return graph;
  const context = new Float64Array(graph.first.length * contextCount);
  return workspace.amend(graph, { context, contextCount });
}

/**
 * Folds rows a batch at a time while the next is read. Graphs of like size are merged, so memory
 * follows the pairs and the work is n log n.
 */
export class Batches {
  readonly #workspace: Workspace;
  readonly #times: TimeReader | undefined;
  /** Takes the rows. Each batch has a new one. */
  held: HeldRows;
  /** Largest first. */
  readonly #graphs: Graph[] = [];
  #folding: Promise<void> | undefined;

  /** `times` is for times read from text, whose rows wait while their meaning is in doubt. */
  constructor(workspace: Workspace, hasTimes: boolean, times?: TimeReader) {
    this.held = new HeldRows(hasTimes, 0);
    this.#times = times;
    this.#workspace = workspace;
  }

  /** Starts on the rows if they are ready, once the last batch is done. */
  async flush(itemCount: number, clusterCount: number): Promise<void> {
    if (!this.held.isReady || this.#times?.isInDoubt) return;
    const workspace = this.#workspace;
    await this.#folding;
    const folding = this.#fold(itemCount, clusterCount, workspace.background);
    this.#folding = workspace.track(this.#keep(folding));
  }

  /** The graph of all the rows, on their final indexes. */
  async finish(numbering: Numbering): Promise<Graph> {
    const { items, clusters } = numbering;
    const workspace = this.#workspace;
    await this.#folding;
    const graphs = this.#graphs;
    while (graphs.length > 1) await this.#mergeLastTwo();
    if (graphs.length > 0) graphs[0] = await workspace.renumber(graphs[0], numbering);
    if (this.held.length > 0 || graphs.length === 0) {
      await this.held.renumber(numbering, workspace.task);
      graphs.push(await this.#fold(items.length, clusters.length, workspace.task));
    }
    if (graphs.length > 1) await this.#mergeLastTwo();
    return withContext(graphs[0], this.held.contextCount, workspace);
  }

  async #fold(itemCount: number, clusterCount: number, control: Control): Promise<Graph> {
    const held = this.held;
    const columns = held.columns(clusterCount > 0);
    this.held = new HeldRows(columns.time !== undefined, held.contextCount);
    try {
      if (columns.time) this.#times?.resolve(columns.time);
      const counts = { itemCount, clusterCount, contextCount: held.contextCount };
      const folded = await this.#workspace.fold(
        { ...columns, ...counts, isPrivate: true },
        control,
      );
      if ('graph' in folded) return folded.graph;
      throw new CareRankError('INTERNAL_ERROR', 'A checked row was refused.');
    } finally {
      releaseArrays(Object.values(columns));
    }
  }

  async #keep(folding: Promise<Graph>): Promise<void> {
    const graphs = this.#graphs;
    const size = (fromEnd: number): number => graphs[graphs.length - fromEnd].first.length;
    graphs.push(await folding);
    while (graphs.length > 1 && size(2) < 2 * size(1)) await this.#mergeLastTwo();
  }

  async #mergeLastTwo(): Promise<void> {
    const workspace = this.#workspace;
    const [older, newer] = this.#graphs
      .splice(-2)
      .map((graph) => withContext(graph, this.held.contextCount, workspace));
    this.#graphs.push(await workspace.merge(older, newer, workspace.background));
  }
}
