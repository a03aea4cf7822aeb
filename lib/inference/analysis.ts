import type { DatasetState } from '../data/state.js';
import {
  CURVATURE,
  type Assembly,
  type Information,
  type Matrix,
  type Point,
} from '../engine/engine.js';
import { sumOf, zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import { designOf, type Design } from '../fitted/design.js';
import type { FitState } from '../fitted/fit-state.js';
import type { Warning } from '../support/errors.js';
import type { Cache } from './cache.js';
import { clusterAllowance, type ClusterAllowance } from './clusters.js';
import { uncertaintyAt, type UncertaintyOf } from './uncertainty.js';

/** Below this many clusters, an item's own residuals say too little about its variance. */
const MIN_CLUSTERS_PER_ITEM = 5;
/** Even if every comparison is a tie, their variance is not taken for less than this share. */
const LEAST_DISPERSION = 0.25;

/** A model's private state. */
export interface Fitted {
  data: DatasetState;
  fit: FitState;
  point: Point;
  /** The model's warnings that bear on inference, which results repeat. */
  caveats: readonly Warning[];
  cache: Cache;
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
    this.data = fitted.data;
    this.fit = fitted.fit;
  }

  static async of(fitted: Fitted, task: Task): Promise<Analysis> {
    return new Analysis(fitted, await designOf(fitted.data, task, fitted.fit.centre), task);
  }

  /** Computes once for each model and engine. */
  cached<T>(name: string, compute: () => Promise<T>): Promise<T> {
    return this.fitted.cache.get(`${this.task.engine.name} ${name}`, compute);
  }

  /** A matrix with a row for each item, and no columns. */
  get noColumns(): Matrix {
    return zeros(this.data.ids.length, 0);
  }

  assemble(point: Point, information = CURVATURE, directions = this.noColumns): Promise<Assembly> {
    return this.task.engine.assemble(
      { graph: this.data.graph, point, information, directions },
      this.task,
    );
  }

  /** The gradient's variance in standard errors; `factor` scales it unless there are clusters. */
  modelVariance(factor = 1): Information {
    const { clusterCount: count, weight } = this.data.graph;
    if (count === 0) return { kind: weight ? 'expected' : 'curvature', factor, minClusters: 0 };
    const minClusters = Math.min(MIN_CLUSTERS_PER_ITEM, Math.ceil(count / 2));
    return { kind: 'clustered', factor: count / (count - 1), minClusters };
  }

  /** The same, scaled by φ to allow for ties. */
  async dispersedVariance(point: Point): Promise<Information> {
    const { tieVariance, diagonal } = await this.assemble(point, {
      ...CURVATURE,
      kind: 'expected',
    });
    const dispersion = 1 - tieVariance / (sumOf(diagonal) / 2);
    return this.modelVariance(Math.max(LEAST_DISPERSION, dispersion));
  }

  /** The gradient's variance in the paper's multiplier bootstrap. */
  residualVariance(): Information {
    return this.data.graph.clusterCount > 0
      ? this.modelVariance()
      : { ...CURVATURE, kind: 'observed' };
  }

  async uncertaintyAt(level: number): Promise<UncertaintyOf> {
    return uncertaintyAt(level, (await this.clusterAllowance()).distribution);
  }

  clusterAllowance(): Promise<ClusterAllowance> {
    return this.cached('clusters', () =>
      clusterAllowance(this.design.profile.clusterSizes, this.task),
    );
  }
}
