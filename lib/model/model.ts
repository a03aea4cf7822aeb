import { BOARD_OPTIONS, standing } from '../board/board.js';
import type { BoardOptions, BoardRow, CautiousRow, Standing } from '../board/board.js';
import { eligible, ELIGIBLE_OPTIONS, lastTimes } from '../board/eligible.js';
import type { Eligible, EligibleOptions } from '../board/eligible.js';
import { explain, type ExplainOptions, type Explanation } from '../board/explain.js';
import { history } from '../board/history.js';
import { warningsAbout } from '../board/warnings.js';
import { datasetOf, lease, type Dataset, type Lease } from '../data/dataset.js';
import type { Id } from '../data/input.js';
import { toTime } from '../data/times/times.js';
import type { DatasetWarning } from '../data/warnings.js';
import { categoryView } from '../effects/categories.js';
import { timeIn, timeOf } from '../effects/drift.js';
import { intrinsicPart } from '../effects/reading.js';
import { codeAllocationFailure, RUN_OPTIONS, Task, type Run } from '../engine/task.js';
import { spreadOf } from '../fitted/fit-state.js';
import type {
  CrossValidationPoint,
  Posterior,
  PriorName,
  Summary,
  View,
} from '../fitted/fit-state.js';
import type { Period } from '../fitted/periods.js';
import { designOf } from '../fitted/problem.js';
import { Analysis, contentsOf, itemOf, type Fitted } from '../inference/analysis.js';
import { kindOf } from '../inference/methods/choice.js';
import { refit } from '../inference/methods/refit.js';
import { checkQuestion, INFERENCE_OPTIONS, RANKING_OPTIONS } from '../inference/options.js';
import { compare, differenceIntervals } from '../inference/questions/differences.js';
import { goodnessOfFit, intrinsicScores } from '../inference/questions/intrinsic.js';
import { likelyRanks } from '../inference/questions/likely-ranks.js';
import { rankIntervals, screenTopK, standings, testTopK } from '../inference/questions/ranks.js';
import { decodeModel, encodeModel, loadModel, saveModel, type Saved } from '../store/index.js';
import { atOnce, paced } from '../support/control.js';
import { CareRankError } from '../support/errors.js';
import { checkChoice, checkKeys, invalidOption } from '../support/options.js';
import { forWinning, splitChance, tieThreshold, type Chances } from './forecast/calibration.js';
import { onShares, scaledAnswer } from './forecast/scale.js';
import { NEXT_OPTIONS, nextPairs, type NextPair, type NextPairsOptions } from './pooled/next.js';
import { scoreOf, winProbabilities, winProbability } from './predict.js';
import { raters, type Rater } from './raters.js';
import { answering } from './sparse.js';
import type * as Options from '../inference/options.js';
import type * as Results from '../inference/results.js';

/** An item, one never seen with its covariates, or a team of those. */
type Player = Id | Options.CovariateValues | Options.ChangedItem;
type Contender = Player | readonly Player[];

const AMONG_OPTIONS = [...RANKING_OPTIONS, 'among'];
const LEADERBOARD_OPTIONS = [...AMONG_OPTIONS, 'top', 'simultaneous'];

export interface Board<Row = BoardRow> extends Standing<Row> {
  /** The estimate behind the rows, as of the board's time. */
  model: Model;
}

/** So that the library can reach a model's private parts, and users cannot. The class sets `create`. */
const FITTED = new WeakMap<object, Fitted>();
let create: (fitted: Fitted) => Model;

function coded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw codeAllocationFailure(error);
  }
}

/** A fit, with the data that it was made from. Immutable, and safe to use from many calls at once. */
export class Model {
  readonly ids: readonly string[];
  /** The intrinsic scores α, which in a sparse fit are mostly 0. Like `scores`, in the order of `ids`. */
  readonly alpha: Float64Array;
  /** α + (x − the compared items' mean)'β, in log-odds. */
  readonly scores: Float64Array;
  /** In the units of the covariates, and the order of `covariateNames`. */
  readonly beta: Float64Array;
  readonly covariateNames: readonly string[];
  /** The context's effects, in the order of `contextNames`. */
  readonly gamma: Float64Array;
  readonly contextNames: readonly string[];
  /** The ids whose α is not 0. */
  readonly support: readonly string[];
  readonly lambda: number;
  readonly tau: number;
  /** The prior that `rank` took, and why. Undefined for a model from `fit`. */
  readonly prior: PriorName | undefined;
  readonly reason: string | undefined;
  /** σ, the standard deviation of α. Undefined unless the model is pooled. */
  readonly spread: number | undefined;
  /**
   * w, per √year for dates and per √unit for numbers. Undefined without times, like the next
   * two, and also where no item played in two periods, so that it could not be learnt.
   */
  readonly drift: number | undefined;
  readonly period: Period | undefined;
  /** The time that the model speaks of: the last result's, unless it came from `at`. */
  readonly time: Date | number | undefined;
  /** Sorted; empty without them. */
  readonly categories: readonly string[];
  /** The one that the model speaks of, if it came from `within`. */
  readonly category: string | undefined;
  /** How many raters the model tells apart; 0 without them. */
  readonly raterCount: number;
  /** The data set's too. */
  readonly warnings: readonly DatasetWarning[];
  readonly summary: Readonly<Summary>;
  /** Empty unless a penalty was chosen that way. */
  readonly crossValidation: readonly Readonly<CrossValidationPoint>[];

  readonly #fitted: Fitted;
  #lease: Lease | undefined;
  #dataset: Dataset | undefined;
  #lastTimes: Float64Array | undefined;

  static {
    create = (fitted): Model => new Model(fitted);
  }

  private constructor(fitted: Fitted) {
    if (!fitted?.cache) throw invalidOption('a Model', 'a call of fit or Model.load', fitted);
    const { data, fit, point } = fitted;
    this.ids = Object.freeze(data.ids);
    // Copies, which the user may do anything with.
    this.alpha = fit.alpha.slice();
    this.scores = point.scores.slice();
    this.beta = fit.beta.slice();
    this.covariateNames = Object.freeze(data.covariateNames);
    this.gamma = fit.gamma.slice();
    this.contextNames = Object.freeze(data.contextNames);
    this.support = Object.freeze(fitted.support);
    this.lambda = fit.lambda;
    this.tau = fit.tau;
    this.prior = fit.choice?.prior;
    this.reason = fit.choice?.reason;
    const time = timeIn(data, fit.posterior);
    this.spread = fit.posterior && spreadOf(fit.posterior);
    this.drift = time?.drift;
    this.period = time?.period;
    this.time = time?.kind === 'date' ? new Date(time.asOf) : time?.asOf;
    this.categories = Object.freeze((fit.posterior && data.sides?.categories?.labels) ?? []);
    this.category = fit.posterior?.view.category as string | undefined;
    this.raterCount = (fit.posterior && data.sides?.raters?.labels.length) ?? 0;
    this.warnings = Object.freeze(fitted.warnings);
    this.summary = Object.freeze(fit.summary);
    this.crossValidation = Object.freeze(fit.crossValidation.map((step) => Object.freeze(step)));
    this.#fitted = fitted;
    this.#lease = lease(data);
    FITTED.set(this, fitted);
    Object.freeze(this);
  }

  /** Opens a model that any release has saved. */
  static async load(path: string | URL, options: Run = {}): Promise<Model> {
    checkKeys(options, RUN_OPTIONS, 'Model.load');
    return Task.run(options, async (task) => modelOf(await loadModel(path, task), task));
  }

  static fromBytes(bytes: Uint8Array | ArrayBuffer): Model {
    return coded(() => new Model(atOnce(contentsOf(decodeModel(bytes)))));
  }

  /** The data, to append to or fit again. It is disposed along with the model. */
  get dataset(): Dataset {
    this.#dataset ??= datasetOf(this.#live().data);
    return this.#dataset;
  }

  /** An item's score, at any new covariate values; or that of an item never seen, from its own. */
  score(item: Id | Options.CovariateValues, newValues?: Options.CovariateValues): number {
    // So that `ids.map(model.score, model)` does not take the index for values.
    const values = typeof newValues === 'number' ? undefined : newValues;
    return scoreOf(this.#live(), item, 'score', values);
  }

  /** The chance that a beats b, a tie counting half. `context` is stated for a, and 0 if left out. */
  winProbability(a: Contender, b: Contender, context: Record<string, number> = {}): number {
    return winProbability(this.#live(), a, b, context);
  }

  /** The same as a win, a tie and a loss. The first call learns from the data how often games are tied. */
  chances(...game: Parameters<Model['winProbability']>): Chances {
    return splitChance(this.winProbability(...game), atOnce(tieThreshold(this.#live())));
  }

  /** Each one's chance to come first in a field of them all. */
  winProbabilities(field: readonly Contender[]): number[] {
    return winProbabilities(this.#live(), field);
  }

  /** Every item's place, score and intervals. */
  board(options?: BoardOptions & { likely?: true }): Promise<Board>;
  board(options: BoardOptions): Promise<Board<CautiousRow>>;
  async board(options: BoardOptions = {}): Promise<Board<CautiousRow>> {
    checkKeys(options, BOARD_OPTIONS, 'model.board');
    const model = options.at === undefined ? this : this.at(options.at);
    try {
      return await model.#ask('board', BOARD_OPTIONS, options, async (analysis, given) => ({
        ...(await standing(analysis, given, model.#fitted)),
        model,
      }));
    } catch (error) {
      if (model !== this) model.dispose();
      throw error;
    }
  }

  /** The items that a board would rank, which other calls take as `among`. */
  eligible(options: EligibleOptions = {}): Eligible {
    checkKeys(options, ELIGIBLE_OPTIONS, 'model.eligible');
    const { items, ...leftOut } = atOnce(eligible(this.#live(), checkQuestion(options)));
    return { ids: Array.from(items, (item) => this.ids[item]), ...leftOut };
  }

  /** The coefficients, and the paper's test with the items that stand out. */
  explain(options: ExplainOptions = {}): Promise<Explanation> {
    return this.#ask('explain', [...INFERENCE_OPTIONS, 'test'], options, explain);
  }

  /** The warnings that bear on answers about some items. Each list of ids is one question. */
  warningsAbout(questions: readonly (readonly Id[])[]): DatasetWarning[] {
    return warningsAbout(questions, this.warnings);
  }

  /** Each α, debiased unless the model is pooled, with an interval of its own. */
  intrinsicScores(options: Options.Inference = {}): Promise<Results.IntrinsicScore[]> {
    return this.#ask('intrinsicScores', INFERENCE_OPTIONS, options, intrinsicScores);
  }

  /** β, then γ. */
  coefficients(options: Options.CoefficientOptions = {}): Promise<Results.Coefficient[]> {
    const known = [...INFERENCE_OPTIONS, 'variance', 'method'];
    return this.#ask('coefficients', known, options, (analysis, { variance = 'robust' }) => {
      checkChoice('variance', variance, ['robust', 'model']);
      return kindOf(analysis).coefficients();
    });
  }

  /** The two-stage estimates: fitted again without λ, with α free on the support alone. */
  refit(options: Omit<Options.GoodnessOfFitOptions, 'variance'> = {}): Promise<Results.Refit> {
    return this.#ask('refit', [...INFERENCE_OPTIONS, 'solver'], options, refit);
  }

  /** Tests whether the covariates alone explain the results: that every α is 0. */
  goodnessOfFit(options: Options.GoodnessOfFitOptions = {}): Promise<Results.GoodnessOfFit> {
    const known = [...INFERENCE_OPTIONS, 'variance', 'solver'];
    return this.#ask('goodnessOfFit', known, options, goodnessOfFit);
  }

  /** The difference a − b of two scores, with an interval of its own. */
  compare(a: Id, b: Id, options: Options.RankingOptions = {}): Promise<Results.Comparison> {
    return this.#ask('compare', RANKING_OPTIONS, options, (analysis) => compare(analysis, a, b));
  }

  /** Intervals for many differences, all of which hold at once. */
  differenceIntervals(
    options: Options.DifferenceOptions = {},
  ): Promise<Results.DifferenceIntervals> {
    const known = [...AMONG_OPTIONS, 'items'];
    return this.#ask('differenceIntervals', known, options, differenceIntervals);
  }

  rankIntervals(options: Options.RankOptions = {}): Promise<Results.RankIntervals> {
    const known = [...AMONG_OPTIONS, 'items', 'simultaneous', 'sides'];
    return this.#ask('rankIntervals', known, options, rankIntervals);
  }

  /** For each item, a rank and a score interval that hold for the stated share of items. */
  likelyRanks(options: Options.LikelyOptions = {}): Promise<Results.LikelyRanks> {
    return this.#ask('likelyRanks', [...AMONG_OPTIONS, 'k'], options, likelyRanks);
  }

  /** The comparisons that would tell the most. */
  nextPairs(options: NextPairsOptions): Promise<NextPair[]> {
    return this.#ask('nextPairs', NEXT_OPTIONS, options, nextPairs);
  }

  /** An item's score in each period in which it played, given all the results. */
  history(id: Id, options: Options.Inference = {}): Promise<Results.HistoryPoint[]> {
    return this.#ask('history', INFERENCE_OPTIONS, options, (analysis) => history(analysis, id));
  }

  /** The time of an item's last result up to the model's time; undefined if it had none by then. */
  lastPlayed(id: Id): Date | number | undefined {
    const { data, fit } = this.#live();
    const { kind, asOf } = timeOf(data, fit.posterior, 'lastPlayed');
    this.#lastTimes ??= atOnce(lastTimes(data.graph, asOf));
    const time = this.#lastTimes[itemOf(data, id, 'id')];
    if (time === -Infinity) return undefined;
    return kind === 'date' ? new Date(time) : time;
  }

  /** The model as of another time. A past one uses later results too. It is disposed on its own. */
  at(time: Date | string | number): Model {
    const { data, fit } = this.#live();
    return this.#viewed({ time: toTime(time, timeOf(data, fit.posterior, 'at').kind, 'at') });
  }

  /** The model in one category, where every question is then answered. It is disposed on its own. */
  within(category: string | number): Model {
    const { data, fit } = this.#live();
    return this.#viewed(categoryView(data, fit.posterior, category));
  }

  /** How each rater votes, and what stands out about them. Those with the most votes are first. */
  raters(options: Run = {}): Promise<Rater[]> {
    return this.#ask('raters', RUN_OPTIONS, options, raters);
  }

  /** Tests the claim that an item is among the best k. */
  testTopK(id: Id, k: number, options: Options.TopKOptions = {}): Promise<Results.TopKTest> {
    return this.#ask('testTopK', AMONG_OPTIONS, options, (analysis) => testTopK(analysis, id, k));
  }

  /** A set of items that holds all of the best k, at the level asked for. */
  screenTopK(k: number, options: Options.TopKOptions = {}): Promise<Results.TopKScreen> {
    return this.#ask('screenTopK', AMONG_OPTIONS, options, (analysis) => screenTopK(analysis, k));
  }

  /** Items in order of fitted score, each interval widened if need be to hold that rank. */
  async leaderboard(options: Options.LeaderboardOptions = {}): Promise<Results.LeaderboardRow[]> {
    return (await this.#ask('leaderboard', LEADERBOARD_OPTIONS, options, standings)).rows;
  }

  /** The leaderboard, with the method that made its intervals, the reason, and any warnings. */
  standings(options: Options.LeaderboardOptions = {}): Promise<Results.Standings> {
    return this.#ask('standings', LEADERBOARD_OPTIONS, options, standings);
  }

  /** Replaces the file in one step, so that a crash leaves the old one whole. */
  async save(path: string | URL, options: Run = {}): Promise<void> {
    checkKeys(options, RUN_OPTIONS, 'model.save');
    const held = lease(this.#live().data);
    return Task.run(options, (task) => saveModel(this.#fitted, path, task)).finally(() =>
      held.release(),
    );
  }

  toBytes(): Uint8Array {
    return coded(() => encodeModel(this.#live()));
  }

  /** Frees the model's memory, and its data's once nothing else holds that. Optional. */
  dispose(): void {
    this.#dataset?.dispose();
    if (!this.#lease) return;
    this.#fitted.cache.release();
    this.#lease.release();
    this.#lease = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(): Fitted {
    if (!this.#lease) throw new CareRankError('DISPOSED', 'This Model has been disposed.');
    return this.#fitted;
  }

  /** The same posterior in other circumstances. */
  #viewed(view: View): Model {
    const { data, fit, cache } = this.#fitted;
    const own = fit.posterior as Posterior;
    const posterior = { ...own, view: { ...own.view, ...view } };
    const alpha = atOnce(intrinsicPart(data, fit, posterior));
    const contents = atOnce(contentsOf({ data, fit: { ...fit, alpha, posterior } }));
    cache.hold();
    return new Model({ ...contents, warnings: this.warnings, cache });
  }

  async #ask<Given extends Run, T>(
    call: string,
    known: readonly string[],
    options: Given,
    body: (analysis: Analysis, options: Given & Options.Question) => Promise<T>,
  ): Promise<T> {
    checkKeys(options, known, `model.${call}`);
    const { data, fit, cache } = this.#live();
    const held = lease(data);
    cache.hold();
    return Task.run(options, async (task) => {
      // Copied before the first pause, since the caller may reuse the object.
      const given = checkQuestion(options);
      const design = await designOf(data, task, fit.centre);
      const analysis = new Analysis(onShares(this.#fitted), design, task, given);
      const answer = await body(await answering(await analysis.withNewValues(), call), given);
      return fit.slope ? paced(scaledAnswer(answer, fit.slope), task) : answer;
    }).finally(() => {
      cache.release();
      held.release();
    });
  }
}

export async function modelOf(saved: Saved, task: Task): Promise<Model> {
  const contents = contentsOf(await forWinning(saved, task), task.warnings);
  return create(await paced(contents, task));
}

/** The estimates outlive `dispose`, so a disposed model still serves as a warm start. */
export function fittedOf(model: unknown, option: string): Fitted {
  const fitted = FITTED.get(model as object);
  if (!fitted) throw invalidOption(option, 'a Model', model);
  return fitted;
}
