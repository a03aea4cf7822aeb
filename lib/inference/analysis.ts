/* A model's state, one call's view of it, and the items and covariates that its options name. */
import type { Id } from '../data/input.js';
import { encodeRow } from '../data/items/covariates.js';
import type { DatasetState } from '../data/state.js';
import { toId } from '../data/values.js';
import { datasetWarnings, type DatasetWarning } from '../data/warnings.js';
import type { Assembly, Information, Matrix, Point } from '../engine/engine.js';
import { rowOf, zeros } from '../engine/matrix.js';
import type { Task } from '../engine/task.js';
import { assemble } from '../fitted/algebra.js';
import type { FitState } from '../fitted/fit-state.js';
import { covariateScore, LARGEST_SCALED, type Design } from '../fitted/problem.js';
import type { Saved } from '../store/index.js';
import { eachIndex, forEachIndex, paced, type Control, type Steps } from '../support/control.js';
import { checkEnoughDraws } from '../support/draws.js';
import { CareRankError, describe, type Warning } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { suggestion } from '../support/options.js';
import { Cache } from './cache.js';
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

/** At a million items this is too much work for one turn of the loop. */
export function* contentsOf({ data, fit }: Saved, runWarnings: Warning[] = []): Steps<Fitted> {
  const { rows, columns, values } = data.covariates;
  const scores = new Float64Array(rows);
  const support: string[] = [];
  yield* eachIndex(rows, 32, (item) => {
    scores[item] = fit.alpha[item] + covariateScore(values, item * columns, fit);
    if (fit.alpha[item] !== 0) support.push(data.ids[item]);
  });
  const warnings = [...datasetWarnings(data), ...structuredClone(fit.warnings), ...runWarnings];
  for (const warning of warnings) Object.freeze(warning);
  yield;
  const point = { scores, gamma: fit.gamma };
  return { data, fit, point, support, warnings, cache: new Cache() };
}

/** A fit that no user sees. */
export function fittedFrom(saved: Saved, control: Control): Promise<Fitted> {
  return paced(contentsOf(saved), control);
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
  /** β in the engines' coordinates. */
  readonly scaledBeta: Float64Array;
  /** The fitted scores and Z, the scaled covariates, with any new values of the question in place. */
  scores: Float64Array;
  rows: Matrix;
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
    this.scaledBeta = this.fit.beta.map((beta, k) => beta / design.scale[k]);
    this.scores = fitted.point.scores;
    this.rows = design.covariates;
  }

  async withNewValues(): Promise<this> {
    const { data, design, fit, options, task } = this;
    const entries = Object.entries(options.covariates ?? {});
    if (entries.length === 0) return this;
    this.scores = this.scores.slice();
    this.rows = { ...this.rows, values: this.rows.values.slice() };
    await forEachIndex(task, entries.length, 1000 + 100 * data.terms.length, (entry) => {
      const [id, values] = entries[entry];
      const item = itemOf(data, id, 'covariates');
      const where = `covariates[${describe(id)}]`;
      const raw = encodeRow(data.terms, values, rowOf(data.covariates, item), where);
      const row = raw.map((value, k) => (value - design.centre[k]) * design.scale[k]);
      const far = row.findIndex((value) => !(Math.abs(value) <= LARGEST_SCALED));
      if (far >= 0) {
        const message =
          `${where}: ${describe(data.covariateNames[far])} is ${raw[far]}, ` +
          'which is too far from the values that the model was fitted to.';
        throw new CareRankError('INVALID_VALUE', message);
      }
      this.scores[item] = fit.alpha[item] + covariateScore(raw, 0, fit);
      rowOf(this.rows, item).set(row);
    });
    return this;
  }

  /** The same question, put to another fit to the same data, which is made once and freed with this one. */
  async on(name: string, make: () => Promise<Fitted>): Promise<Analysis> {
    const other = await this.cached(name, async () => {
      const made = await make();
      this.fitted.cache.own(made.cache);
      return made;
    });
    return new Analysis(other, this.design, this.task, this.options).withNewValues();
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
