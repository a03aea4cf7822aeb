import { releaseArrays } from '../engine/addon.js';
import type { Folded, Rows } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import { fieldsOf } from '../engine/rankings.js';
import { type Run, Task } from '../engine/task.js';
import { type Control, paced } from '../support/control.js';
import { LIMITS } from '../support/limits.js';
import { checkLimit } from '../support/options.js';
import { withShares } from './margins/shares.js';
import { type DatasetState, graphsOf } from './state.js';

/** The final index of each item and cluster. */
export interface Numbering {
  items: Uint32Array;
  clusters: Uint32Array;
}

/**
 * The graphs made on the way to one Dataset. Each is freed as soon as it has been folded
 * again, and all of them if the build fails. Graphs made elsewhere are only read.
 */
export class Workspace {
  readonly task: Task;
  /** For jobs that run behind the reading, whose progress is the one to show. */
  readonly background: Control;
  readonly #owned = new Set<Graph>();
  readonly #jobs = new Set<Promise<unknown>>();

  private constructor(task: Task) {
    this.task = task;
    const { signal, threads } = task;
    this.background = { signal, threads, pace: () => task.pace(), progress: () => undefined };
  }

  /** Starts `build` before it returns, and keeps only the graphs of its result. */
  static async run(
    options: Run,
    build: (workspace: Workspace) => Promise<DatasetState>,
  ): Promise<DatasetState> {
    let workspace: Workspace | undefined;
    let state: DatasetState | undefined;
    try {
      state = await Task.run(options, async (task) => {
        workspace = new Workspace(task);
        return paced(withShares(await build(workspace)), task);
      });
      return state;
    } finally {
      if (workspace) await workspace.#close(state ? graphsOf(state) : []);
    }
  }

  fold(rows: Rows, control: Control = this.task): Promise<Folded> {
    const job = this.task.engine.fold(rows, control).then((folded) => {
      if ('graph' in folded) this.#owned.add(folded.graph);
      return folded;
    });
    return this.track(job);
  }

  /** One graph of all their records, in the canonical order. The maps are permutations. */
  async refold(
    graphs: Graph[],
    { items, clusters }: Numbering,
    control: Control = this.task,
  ): Promise<Graph> {
    const size = graphs.reduce((sum, graph) => sum + graph.first.length, 0);
    checkLimit('distinct records', size, LIMITS.records);
    checkLimit(
      'records times context columns',
      size * graphs[0].contextCount,
      LIMITS.contextValues,
    );
    const counts = { itemCount: items.length, clusterCount: clusters.length };
    const request = { graphs, itemMap: items, clusterMap: clusters, ...counts };
    const folded = await this.task.engine.refold(request, control);
    this.#owned.add(folded);
    for (const graph of graphs) this.#free(graph);
    return folded;
  }

  /** The same records with other counts or a context; it takes the place of `graph`. */
  amend(graph: Graph, changes: Partial<Graph>): Graph {
    const amended = { ...graph, ...changes };
    if (this.#owned.delete(graph)) this.#owned.add(amended);
    return amended;
  }

  /** Has the clean-up wait for a job that the build might never await. */
  track<T>(job: Promise<T>): Promise<T> {
    const forget = (): boolean => this.#jobs.delete(job);
    this.#jobs.add(job);
    job.then(forget, forget);
    return job;
  }

  #free(graph: Graph): void {
    if (this.#owned.delete(graph)) releaseArrays(fieldsOf(graph));
  }

  async #close(kept: Graph[]): Promise<void> {
    while (this.#jobs.size > 0) await Promise.allSettled(this.#jobs);
    for (const graph of this.#owned) if (!kept.includes(graph)) this.#free(graph);
  }
}
