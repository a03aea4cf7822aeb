import type { DatasetState } from '../data/state.js';
import type { Assembly, Form, Matrix, Point } from '../engine/engine.js';
import { sumOf, zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import type { FitState } from '../fitted/fit-state.js';
import type { Warning } from '../support/errors.js';
import { formOf } from './algebra.js';
import { clusterAllowance, type ClusterAllowance } from './clusters.js';
import { designOf, type Design } from '../fitted/design.js';

/** Below this many clusters, an item's own residuals say too little about its variance. */
const MIN_CLUSTERS_PER_ITEM = 5;
/** Even if every comparison is a tie, their variance is not taken for less than this share. */
const LEAST_DISPERSION = 0.25;

/** A model's private state. */
export interface Fitted {
  data: DatasetState;
  fit: FitState;
  /** Of the raw covariates. */
  mean: Float64Array;
  point: Point;
  /** The model's warnings that bear on inference, which results repeat. */
  caveats: readonly Warning[];
  cache: Map<string, unknown>;
}

/** One call's view of a model. */
export class Analysis {
  readonly data: DatasetState;
  readonly fit: FitState;

  private constructor(
    readonly fitted: Fitted,
    readonly design: Design,
    readonly task: Task,
  ) {
    ({ data: this.data, fit: this.fit } = fitted);
  }

  static async of(fitted: Fitted, task: Task): Promise<Analysis> {
    return new Analysis(fitted, await designOf(fitted.data, task), task);
  }

  /**
   * Computes once for each model and engine. Only finished values are shared, so that one call's
   * abort or progress never reaches another.
   */
  async cached<T>(name: string, compute: () => Promise<T>): Promise<T> {
    const { cache } = this.fitted;
    const key = `${this.task.engine.name} ${name}`;
    if (!cache.has(key)) cache.set(key, await compute());
    return cache.get(key) as T;
  }

  assemble(form: Form, directions?: Matrix, subset?: Uint32Array): Promise<Assembly> {
    const { graph } = this.data;
    directions ??= zeros(graph.itemCount, 0);
    return this.task.engine.assemble({ graph, form, directions, subset }, this.task);
  }

  /** The gradient's variance in standard errors; `factor` scales it unless there are clusters. */
  varianceForm(point: Point, factor = 1): Form {
    const { clusterCount: count, weight } = this.data.graph;
    if (count === 0) return formOf(weight ? 'expected' : 'curvature', point, factor);
    const minClusters = Math.min(MIN_CLUSTERS_PER_ITEM, Math.ceil(count / 2));
    return { kind: 'clustered', point, factor: count / (count - 1), minClusters };
  }

  /** The same, scaled by φ to allow for ties. */
  async dispersedForm(point: Point): Promise<Form> {
    const { tieVariance, diagonal } = await this.assemble(formOf('expected', point));
    const dispersion = 1 - tieVariance / (sumOf(diagonal) / 2);
    return this.varianceForm(point, Math.max(LEAST_DISPERSION, dispersion));
  }

  /** The gradient's variance in the multiplier bootstrap. */
  residualForm(point: Point): Form {
    return this.data.graph.clusterCount > 0 ? this.varianceForm(point) : formOf('observed', point);
  }

  /** Of t: the effective number of clusters less one, or infinite without clusters. */
  async freedom(): Promise<number> {
    return (await this.clusterAllowance()).freedom;
  }

  clusterAllowance(): Promise<ClusterAllowance> {
    return this.cached('clusters', () => clusterAllowance(this.data.graph, this.task));
  }
}
