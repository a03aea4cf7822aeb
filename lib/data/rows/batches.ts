import { releaseArrays } from '../../engine/addon.js';
import type { Graph } from '../../engine/graph.js';
import type { Control } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { range } from '../../support/sort.js';
import type { TimeReader } from '../times/times.js';
import type { Numbering, Workspace } from '../workspace.js';
import { HeldRows } from './held-rows.js';

/**
 * Folds rows a batch at a time while the next is read. The batches' graphs are folded into one
 * whenever they outgrow the first, so memory follows the pairs and the work is linear.
 */
export class Batches {
  readonly #workspace: Workspace;
  readonly #times: TimeReader | undefined;
  /** Takes the rows. Each batch has a new one. */
  held: HeldRows;
  #graphs: Graph[] = [];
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

  /** The graph of all the rows, and of any earlier records, on their final indexes. */
  async finish(numbering: Numbering, earlier?: Graph): Promise<Graph> {
    const { items, clusters } = numbering;
    const { task } = this.#workspace;
    await this.#folding;
    const others = earlier ? [earlier, ...this.#graphs] : this.#graphs;
    if (others.length === 0) await this.held.renumber(numbering, task);
    const last = await this.#fold(items.length, clusters.length, task);
    return others.length === 0 ? last : this.#refold([...others, last], numbering, task);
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
    const graph = await folding;
    const graphs = this.#graphs;
    graphs.push(graph);
    const size = graphs.reduce((sum, { first }) => sum + first.length, 0);
    if (size <= 2 * graphs[0].first.length) return;
    const same = { items: range(graph.itemCount), clusters: range(graph.clusterCount) };
    this.#graphs = [await this.#refold(graphs, same, this.#workspace.background)];
  }

  /** Records from before there was a context get zeros. */
  #refold(graphs: Graph[], numbering: Numbering, control: Control): Promise<Graph> {
    const { contextCount } = this.held;
    const padded = graphs.map((graph) => {
      if (graph.contextCount === contextCount) return graph;
      const context = new Float64Array(graph.first.length * contextCount);
      return this.#workspace.amend(graph, { context, contextCount });
    });
    return this.#workspace.refold(padded, numbering, control);
  }
}
