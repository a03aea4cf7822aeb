import type { DatasetState } from '../data/state.js';
import { CURVATURE, type Assembly, type Matrix, type Point } from '../engine/engine.js';
import { zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import { designOf, type Design } from '../fitted/design.js';
import type { FitState } from '../fitted/fit-state.js';
import { CareRankError, type Warning } from '../support/errors.js';
import type { Cache } from './cache.js';
import { clusterAllowance, type ClusterAllowance } from './clusters.js';
import type { SolverPlan } from './options.js';
import { uncertaintyAt, type UncertaintyOf } from './uncertainty.js';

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
  /** Under the mixture prior: the paper's fit, which that shrinks. */
  paper?: Analysis;

  private constructor(
    readonly fitted: Fitted,
    readonly design: Design,
    readonly task: Task,
    readonly solver: SolverPlan,
  ) {
    this.data = fitted.data;
    this.fit = fitted.fit;
  }

  static async of(fitted: Fitted, task: Task, solver: SolverPlan): Promise<Analysis> {
    return new Analysis(fitted, await designOf(fitted.data, task, fitted.fit.centre), task, solver);
  }

  /** Computes once for each model and engine. */
  cached<T>(name: string, compute: () => Promise<T>, variant?: unknown): Promise<T> {
    const { engine, signal } = this.task;
    return this.fitted.cache.get(`${engine.name} ${name}`, compute, signal, variant);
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

  /** For a call that has no meaning under a normal prior. `instead` finishes the message. */
  refuseIfPooled(what: string, instead: string): void {
    if (!this.fit.posterior) return;
    throw new CareRankError('WRONG_MODEL', `${what} is not for the pooled model: ${instead}.`);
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
