import type { DatasetState } from '../data/state.js';
import type { Assembly, Information, Matrix, Point } from '../engine/engine.js';
import { zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import { assemble } from '../fitted/algebra.js';
import type { Design } from '../fitted/design.js';
import type { FitState } from '../fitted/fit-state.js';
import { checkEnoughDraws } from '../support/draws.js';
import { CareRankError, type Warning } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import type { Cache } from './cache.js';
import { checkQuestion, type Question } from './options.js';

/** A model's private state. */
export interface Fitted {
  data: DatasetState;
  fit: FitState;
  point: Point;
  /** The model's warnings that bear on inference, which results repeat. */
  caveats: readonly Warning[];
  cache: Cache;
}

/** The most unknowns for which each solver forms a dense matrix. */
const DENSE_UP_TO = { auto: 2_000, dense: LIMITS.denseItems, iterative: 0 };

/** One call's view of a model. */
export class Analysis {
  readonly data: DatasetState;
  readonly fit: FitState;
  readonly denseUpTo: number;
  /** A matrix with a row for each item, and no columns. */
  readonly noColumns: Matrix;
  /** Under the mixture prior: the paper's fit, which that shrinks. */
  paper?: Analysis;

  constructor(
    readonly fitted: Fitted,
    readonly design: Design,
    readonly task: Task,
    readonly options: Question = checkQuestion({}),
  ) {
    this.data = fitted.data;
    this.fit = fitted.fit;
    this.denseUpTo = DENSE_UP_TO[options.solver];
    this.noColumns = zeros(this.data.ids.length, 0);
  }

  /** The same question, put to another fit to the same data. */
  on(fitted: Fitted): Analysis {
    return new Analysis(fitted, this.design, this.task, this.options);
  }

  /** For a question that makes draws, which must be enough for its level. */
  get sampling(): { level: number; draws: number; seed: number } {
    const { level, draws, seed } = this.options;
    checkEnoughDraws(level, draws);
    return { level, draws, seed };
  }

  /** Computes once for each model and engine. */
  cached<T>(name: string, compute: () => Promise<T>, variant?: unknown): Promise<T> {
    const { engine, signal } = this.task;
    return this.fitted.cache.get(`${engine.name} ${name}`, compute, signal, variant);
  }

  assemble(point: Point, information?: Information, directions?: Matrix): Promise<Assembly> {
    return assemble(this.task, this.data.graph, point, information, directions);
  }

  /** For a call that has no meaning under a normal prior. `instead` finishes the message. */
  refuseIfPooled(what: string, instead: string): void {
    if (!this.fit.posterior) return;
    throw new CareRankError('WRONG_MODEL', `${what} is not for the pooled model: ${instead}.`);
  }
}
