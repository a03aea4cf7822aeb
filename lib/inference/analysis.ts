/* One call's view of a model, and the items and covariates that its options name. */
import type { Id } from '../data/input.js';
import { encodeRow } from '../data/items/covariates.js';
import type { DatasetState } from '../data/state.js';
import { toId } from '../data/values.js';
import type { DatasetWarning } from '../data/warnings.js';
import type { Assembly, Information, Matrix, Point } from '../engine/engine.js';
import { rowOf, zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import { assemble } from '../fitted/algebra.js';
import type { FitState } from '../fitted/fit-state.js';
import { covariateScore, LARGEST_SCALED, type Design } from '../fitted/problem.js';
import { eachIndex, forEachIndex, paced, type Steps } from '../support/control.js';
import { checkEnoughDraws } from '../support/draws.js';
import { CareRankError, describe, type Warning } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { suggestion } from '../support/options.js';
import type { Cache } from './cache.js';
import { checkQuestion, type Question } from './options.js';

/** A model's private state. */
export interface Fitted {
  data: DatasetState;
  fit: FitState;
  point: Point;
  support: readonly string[];
  warnings: readonly DatasetWarning[];
  cache: Cache;
}

/** The warnings that bear on inference, which its results repeat. */
const CAVEATS = [
  'NOT_CONVERGED',
  'DISCONNECTED',
  'FEW_CLUSTERS',
  'MATCHED_OPPONENTS',
  'SETTLED_LADDER',
  'STRAY_TIME',
];

/** The most unknowns for which each solver forms a dense matrix. */
const DENSE_UP_TO = { auto: 2_000, dense: LIMITS.denseItems, iterative: 0 };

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

  get caveats(): Warning[] {
    return this.fitted.warnings.filter(({ code }) => CAVEATS.includes(code));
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

/** Past this many ids, looking for a near one would hold the event loop. */
const SUGGEST_UP_TO = 2_000;

/** `where` names the argument in any message. */
export function itemOf(data: DatasetState, id: unknown, where: string): number {
  const name = toId(id, () => where);
  const item = data.indexOf.get(name);
  const isUncompared = item !== undefined && data.survey.component[item] < 0;
  if (isUncompared && data.incomplete?.includes(item)) {
    const message = `${where}: ${describe(name)} lacks a covariate and was never compared, so it has no score.`;
    throw new CareRankError('MISSING_VALUE', message);
  }
  if (item !== undefined) return item;
  const hint = data.ids.length <= SUGGEST_UP_TO ? suggestion(name, data.ids) : '';
  throw new CareRankError('UNKNOWN_ITEM', `${where}: no item has the id ${describe(name)}.${hint}`);
}

export function* itemsOf(
  data: DatasetState,
  ids: Iterable<Id>,
  option: string,
): Steps<Uint32Array> {
  const list = [...ids];
  if (list.length === 0) throw new CareRankError('INVALID_OPTION', `${option} is an empty list.`);
  const items = new Uint32Array(list.length);
  const seen = new Uint8Array(data.ids.length);
  yield* eachIndex(list.length, 100, (k) => {
    items[k] = itemOf(data, list[k], option);
    seen[items[k]]++;
    if (seen[items[k]] === 1) return;
    throw new CareRankError('INVALID_OPTION', `${option} has the id ${describe(list[k])} twice.`);
  });
  return items;
}

/** The items that an option lists, or else the usual ones. */
export async function listed(
  { data, design, options, task }: Analysis,
  option: 'among' | 'items',
  usual = design.compared,
): Promise<Uint32Array> {
  return options[option] ? paced(itemsOf(data, options[option], option), task) : usual;
}

/** Calls `visit` with each item that has new values, and its whole raw row. */
function forEachNewRow(
  { data, options, task }: Analysis,
  visit: (item: number, row: Float64Array, where: string) => void,
): Promise<void> {
  const entries = Object.entries(options.covariates ?? {});
  return forEachIndex(task, entries.length, 1000 + 100 * data.terms.length, (k) => {
    const [id, values] = entries[k];
    const item = itemOf(data, id, 'covariates');
    const where = `covariates[${describe(id)}]`;
    visit(item, encodeRow(data.terms, values, rowOf(data.covariates, item), where), where);
  });
}

/** The fitted scores, with any new values of covariates in place. */
export async function askedScores(analysis: Analysis): Promise<Float64Array> {
  const { fit, fitted } = analysis;
  const scores = fitted.point.scores.slice();
  await forEachNewRow(analysis, (item, row) => {
    scores[item] = fit.alpha[item] + covariateScore(row, 0, fit);
  });
  return scores;
}

/** Z: the scaled covariates, with any new values in place. */
export async function askedRows(analysis: Analysis): Promise<Matrix> {
  const { covariates: own, centre, scale } = analysis.design;
  let rows = own;
  await forEachNewRow(analysis, (item, raw, where) => {
    if (rows === own) rows = { ...own, values: own.values.slice() };
    const row = raw.map((value, k) => (value - centre[k]) * scale[k]);
    const far = row.findIndex((value) => !(Math.abs(value) <= LARGEST_SCALED));
    if (far >= 0) {
      throw new CareRankError(
        'INVALID_VALUE',
        `${where}: ${describe(analysis.data.covariateNames[far])} is ${raw[far]}, ` +
          'which is too far from the values that the model was fitted to.',
      );
    }
    rowOf(rows, item).set(row);
  });
  return rows;
}
