/* Forecasts each stretch of the results from those before it, and says how well that went. */
import { datasetOf, type Dataset } from '../data/dataset.js';
import type { DatasetState } from '../data/state.js';
import { Workspace } from '../data/workspace.js';
import { forEachEntry } from '../engine/sparse.js';
import type { Task } from '../engine/task.js';
import type { Period } from '../fitted/periods.js';
import { checkSeed } from '../inference/options.js';
import { BEST_OPTIONS, fitBest, type BestOptions } from '../model/best.js';
import { withData } from '../model/fit.js';
import { chanceFrom, gamesOf, leadsOf, timeOf } from '../model/forecast/games.js';
import { sidesOf } from '../fitted/columns.js';
import { splitChance, tieThreshold, type Chances } from '../model/forecast/calibration.js';
import { fittedOf, type Model } from '../model/model.js';
import { forEachIndex, paced } from '../support/control.js';
import { CareRankError, type Warning } from '../support/errors.js';
import { checkChoice, checkKeys, invalidOption } from '../support/options.js';
import { sortIndexes, range } from '../support/sort.js';
import { eloChances } from './elo.js';
import { pastOf, type Dealt, type Season } from './past.js';
import { scheduleOf } from './schedule.js';
import * as scoring from './scoring.js';
import { type Variant, variantsOf } from './variants.js';

export interface Forecast extends Chances {
  /** The ids on each side. */
  a: string[];
  b: string[];
  time?: Date | number;
  /** a's result, and how many games had it. */
  outcome: number;
  count: number;
}

/** A warm start would bring what it has learnt from later results. */
export interface BacktestOptions extends Omit<BestOptions, 'warmStart'> {
  /** The first time to forecast; by default, that of the last fifth of the results. */
  from?: Date | string | number;
  /** How often to fit again; by default about ten times. A number is in days for dates. */
  every?: Period;
  /** Adds a baseline for each part of the model, with that part left out. Each takes as long again. */
  leaveOut?: boolean;
  /** Called with each of the model's forecasts, in order, once all are made. */
  onForecast?(forecast: Forecast): void;
}

export interface Backtest extends scoring.Skill {
  /** The games forecast. A ranking gives one for each two of its entrants. */
  count: number;
  /** Of `logLoss`. */
  standardError: number;
  /** Over a win, a tie and a loss. Only where some of the games were tied. */
  threeWayLogLoss?: number;
  calibration: scoring.CalibrationBin[];
  /** Other forecasts of the same games. */
  baselines: scoring.Baseline[];
  /** Undefined without times, like `every`. */
  from?: Date | number;
  every?: Period;
  warnings: Warning[];
}

const OPTIONS = [
  ...BEST_OPTIONS.filter((name) => name !== 'warmStart'),
  ...['from', 'every', 'leaveOut', 'onForecast'],
];

const HELD_OUT_AT_RANDOM = {
  code: 'HELD_OUT_AT_RANDOM',
  message:
    'The results have no times, so a random fifth was held out. That flatters the forecasts where ' +
    'opponents were picked from earlier results. Give a time (--time) if there is one.',
};

async function seasonOf(
  source: DatasetState,
  options: BacktestOptions,
  task: Task,
): Promise<Season> {
  const { graph } = sidesOf(source);
  const schedule = scheduleOf(source, graph, { ...options, seed: checkSeed(options.seed) });
  const whole = await paced(gamesOf(graph), task);
  const games: Dealt[] = [];
  await forEachIndex(task, whole.length, 400, (k) => {
    games.push(...schedule.deal(whole[k]).map((share) => ({ ...whole[k], ...share })));
  });
  const timeAt = (k: number): number => timeOf(graph, games[k].record) ?? games[k].stretch;
  const order = await sortIndexes(range(games.length), (x, y) => timeAt(x) - timeAt(y), task);
  const sorted = Array.from(order, (k) => games[k]);
  const later = sorted.filter(({ stretch }) => stretch >= 0);
  const stretches = new Map(later.map(({ stretch }): [number, Dealt[]] => [stretch, []]));
  for (const game of later) stretches.get(game.stretch)?.push(game);
  return { source, schedule, games: sorted, stretches };
}

/** `announce` is called before each fit. Ties are forecast only `withTies`, as that takes time. */
async function forecastAll(
  season: Season,
  { shape, options, withTies }: Variant,
  task: Task,
  announce: () => void,
): Promise<Chances[]> {
  const run = { signal: task.signal, threads: task.threads, backend: options.backend };
  const forecasts: Chances[] = [];
  let warmStart: Model | undefined;
  for (const [stretch, games] of season.stretches) {
    announce();
    const state = await Workspace.run(run, (space) => pastOf(season, stretch, shape, space));
    using past = datasetOf(state);
    using model = await fitBest(past, { ...options, ...run, onProgress: undefined, warmStart });
    const fitted = fittedOf(model, 'model');
    const threshold = withTies ? await paced(tieThreshold(fitted), task) : 0;
    for (const lead of await paced(leadsOf(fitted, season.source, games), task))
      forecasts.push(splitChance(chanceFrom(lead), threshold));
    warmStart = model;
  }
  return forecasts;
}

function shownTime({ timeKind }: DatasetState, time?: number): Date | number | undefined {
  return timeKind === 'date' && time !== undefined ? new Date(time) : time;
}

function described(source: DatasetState, game: Dealt, chances: Chances): Forecast {
  const { graph, members } = sidesOf(source);
  const [a, b] = [game.a, game.b].map((side) => {
    const ids: string[] = [];
    forEachEntry(members, side, (item) => ids.push(source.ids[item]));
    return ids;
  });
  const time = shownTime(source, timeOf(graph, game.record));
  return { a, b, time, outcome: game.outcome, count: game.count, ...chances };
}

async function run(source: DatasetState, given: BacktestOptions, task: Task): Promise<Backtest> {
  const { from, every, leaveOut = false, onForecast, ...options } = given;
  checkChoice('leaveOut', leaveOut, [true, false]);
  if (onForecast !== undefined && typeof onForecast !== 'function')
    throw invalidOption('onForecast', 'a function', onForecast);
  const season = await seasonOf(source, { ...options, from, every }, task);
  const first = season.games.findIndex(({ stretch }) => stretch >= 0);
  if (first <= 0) {
    const lacking = first < 0 ? 'to forecast' : 'to learn from before the first forecast';
    const advice = from === undefined ? 'It takes more results.' : 'Choose another from (--from).';
    throw new CareRankError('NO_COMPARISONS', `There are no results ${lacking}. ${advice}`);
  }
  const games = season.games.slice(first);
  const variants = leaveOut ? variantsOf(source, options) : [];
  const count = (1 + variants.length) * season.stretches.size;
  let index = 0;
  const announce = (): void => task.stage('backtesting', { index: index++, count });
  const withTies = season.games.some(({ outcome }) => outcome === 0.5);
  const whole = { name: 'the model', shape: source, options, withTies };
  const forecasts = await forecastAll(season, whole, task, announce);
  const ours = forecasts.map(({ win, tie }) => win + tie / 2);
  const baselines: scoring.Baseline[] = [];
  for (const variant of variants) {
    const theirs = (await forecastAll(season, variant, task, announce)).map(({ win }) => win);
    baselines.push(scoring.baselineOf(variant.name, games, theirs, ours));
  }
  baselines.push(scoring.baselineOf('Elo', games, await eloChances(season, first, task), ours));
  if (onForecast) games.forEach((game, k) => onForecast(described(source, game, forecasts[k])));

  const threeWay = scoring.estimate(games, ({ outcome }, k) => {
    const { win, tie, loss } = forecasts[k];
    return scoring.surpriseAt([loss, tie, win][1 + Math.sign(outcome - 0.5)]);
  });
  const losses = scoring.estimate(games, ({ outcome }, k) => scoring.lossOf(outcome, ours[k]));
  return {
    count: scoring.countOf(games),
    ...scoring.skillOf(games, ours),
    standardError: losses.standardError,
    ...(games.some(({ outcome }) => outcome === 0.5) && { threeWayLogLoss: threeWay.mean }),
    calibration: scoring.calibrationOf(games, ours),
    baselines,
    from: shownTime(source, season.schedule.from),
    every: season.schedule.every,
    warnings: [...(source.timeKind ? [] : [{ ...HELD_OUT_AT_RANDOM }]), ...task.warnings],
  };
}

/** Tests the forecasts of `rank`'s estimate. Without times, it holds out a random fifth. */
export async function backtest(dataset: Dataset, options: BacktestOptions = {}): Promise<Backtest> {
  checkKeys(options, OPTIONS, 'backtest');
  return withData(dataset, options, (data, task) =>
    run(data.withMargins ?? data, { ...options }, task),
  );
}
