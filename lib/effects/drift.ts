/* Scores that walk at random: a level for each item and period in which it played, w²·Δt apart. */
import type { TimeKind } from '../data/input.js';
import { Growing } from '../data/rankings/growing.js';
import type { DatasetState } from '../data/state.js';
import { LATEST_DATE } from '../data/times/times.js';
import type { Entries } from '../engine/engine.js';
import { inOrderOfPeriod } from '../engine/passes/timeline.js';
import { forEachEntry, RowBuilder } from '../engine/sparse.js';
import { stateOf, type Placed, type Posterior } from '../fitted/fit-state.js';
import { isPeriod, periodsOf, timelineOf, type Period } from '../fitted/periods.js';
import type { Problem } from '../fitted/problem.js';
import { eachIndex, forEachIndex, inSlices, paced } from '../support/control.js';
import { CareRankError } from '../support/errors.js';
import { range } from '../support/sort.js';
import { Chains } from './chains.js';
import type { Effect, Laid, Layout } from './effect.js';
import {
  defaultPeriod,
  finerPeriod,
  presentOf,
  startsCoarse,
  strayTimes,
  timeSample,
} from './period.js';

/** A smaller variance for one step would be lost to rounding beside the data's. */
const LEAST_STEP_VARIANCE = 1e-10;

export interface Time {
  kind: TimeKind;
  period: Period;
  /** w: a score's variance grows by w² in a unit of time. Undefined if nothing could show it. */
  drift: number | undefined;
  /** The time that the model speaks of. */
  asOf: number;
  own: Placed;
}

/** Nothing for a model without times. */
export function timeIn(data: DatasetState, posterior?: Posterior): Time | undefined {
  const own = stateOf(posterior, 'drift');
  if (!own || !posterior || !data.timeKind) return undefined;
  const { period } = own.settings as { period: Period };
  const asOf = Number(posterior.view.time);
  return { kind: data.timeKind, period, drift: own.deviations.drift, asOf, own };
}

/** `call` names what needs times, in the error for a model without them. */
export function timeOf(data: DatasetState, posterior: Posterior | undefined, call: string): Time {
  const time = timeIn(data, posterior);
  if (time) return time;
  const message = `${call} needs a model of scores over time: give the comparisons a time (--time), and fit again.`;
  throw new CareRankError('NO_TIMES', message);
}

const periodsFor = ({ settings }: Pick<Placed, 'settings'>, data: DatasetState) =>
  periodsOf(data.timeKind as TimeKind, settings.period as Period);

/** Each node of the timeline gets its side's row of the map. */
export async function splitByPeriod(
  layout: Layout,
  length: Period,
  problem: Problem,
): Promise<Layout> {
  const { graph, item: side, period } = await timelineOf(layout.graph, length, problem);
  const { map } = layout;
  const perRow = map.offsets ? map.columns.length / map.rows : 1;
  const rows = new RowBuilder(side.length, Math.ceil(perRow * side.length));
  await forEachIndex(problem.task, side.length, 20 * perRow, (node) => {
    forEachEntry(map, side[node], rows.add);
    rows.endRow();
  });
  return { ...layout, graph, map: rows.finish(), side, period };
}

/** Where a side has several items, or an item several sides, each item's periods are found anew. */
async function levelsOfMembers(whole: Layout, length: Period, problem: Problem): Promise<Laid> {
  const layout = await splitByPeriod(whole, length, problem);
  const { offsets, columns } = layout.map as Entries;
  const period = layout.period as Float64Array;
  const count = layout.parameterCount;
  const [item, key] = [new Growing(Uint32Array), new Growing(Float64Array)];
  const extras = new Float64Array(count);
  const level = range(count);
  const latest = new Float64Array(count).fill(NaN);
  const order = await inOrderOfPeriod(period, problem.task);
  const { component } = await problem.task.engine.survey({ graph: layout.graph }, problem.task);
  await inSlices(problem.task, order.length, 100, (begin, end) => {
    for (const node of order.subarray(begin, end)) {
      // In a backtest some sides have yet to play. Their period of 0 must start no chain.
      if (component[node] < 0) continue;
      for (let at = offsets[node]; at < offsets[node + 1]; at++) {
        const member = columns[at];
        if (Number.isNaN(latest[member])) extras[member] = period[node];
        if (period[node] > latest[member]) {
          level[member] = count + item.length;
          item.push(member);
          key.push(period[node]);
        }
        latest[member] = period[node];
        columns[at] = level[member];
      }
    }
  });
  const parameterCount = count + item.length;
  return { item: item.view(), key: key.view(), extras, layout: { ...layout, parameterCount } };
}

export const drift: Effect = {
  name: 'drift',
  isLevel: true,

  request({ data }, options) {
    const sample = timeSample(data);
    if (!sample) return undefined;
    const settings = {
      period: options.period ?? defaultPeriod(sample),
      isOff: options.drift === 0,
      ...(options.period !== undefined && { isPeriodGiven: true }),
      ...(options.period === undefined && startsCoarse(sample) && { isCoarse: true }),
    };
    return { settings, given: { drift: options.drift } };
  },

  async lay(layout, { settings }, problem) {
    const view = {
      time: await paced(presentOf(problem.data, problem.design.profile), problem.task),
    };
    const count = layout.parameterCount;
    if (settings.isOff) return { extras: new Float64Array(count), layout, view };
    const length = settings.period as Period;
    if (layout.map.offsets) return { ...(await levelsOfMembers(layout, length, problem)), view };
    // Where the sides are the items, the timeline's nodes are the parameters themselves.
    const { graph, item: side, period } = await timelineOf(layout.graph, length, problem);
    const nodes = { graph, map: { rows: side.length }, parameterCount: side.length, side, period };
    const keys = { item: side.subarray(count), key: period.subarray(count) };
    return { ...keys, extras: period.subarray(0, count), view, layout: { ...layout, ...nodes } };
  },

  async blocks(own, { data, task }) {
    const rows = own.item.length;
    const sample = timeSample(data);
    if (rows === 0 || !sample) return [];
    const chains = await paced(Chains.of(own), task);
    const { length } = periodsFor(own, data);
    const terms = new RowBuilder(rows, 2 * rows);
    // A drift that is learnt never comes near this.
    const shortest = LEAST_STEP_VARIANCE / (own.deviations.drift ?? Infinity) ** 2;
    await forEachIndex(task, rows, 40, (row) => {
      const before = chains.before(own.first + row);
      const elapsed = length * (own.key[row] - chains.periodOf(before));
      const scale = 1 / Math.sqrt(Math.max(shortest, elapsed));
      terms.add(before, -scale);
      terms.add(own.first + row, scale);
      terms.endRow();
    });
    // The search is for the drift over the data's whole span, or over a year if that is longer.
    // A few days say little of a year, and must not make a year's drift seem huge.
    const unit = 1 / Math.sqrt(Math.max(sample.span, sample.kind === 'date' ? 1 : 0));
    const search = {
      start: unit * Math.SQRT1_2,
      least: unit * 1e-3,
      most: unit * 100,
      usual: unit,
    };
    return [{ name: 'drift', terms: terms.finish(), deviation: search }];
  },

  /** A score keeps its nearest level outside its chain, and is a Brownian bridge within it. */
  *reader(own, _posterior, data) {
    const chains = yield* Chains.of(own);
    const { indexOf, startOf, length } = periodsFor(own, data);
    const stepVariance = (own.deviations.drift ?? 0) ** 2 * length;
    const locate = (time: number): { time: number; period: number; within: number } => {
      const period = indexOf(time);
      // A coarse level is the walk's mean over its period, and this many steps from it at one time.
      const passed = (time - startOf(period)) / (startOf(period + 1) - startOf(period));
      return { time, period, within: own.settings.isCoarse ? 1 / 3 - passed * (1 - passed) : 0 };
    };
    let known = { time: NaN, period: 0, within: 0 };
    return (item, view, reading) => {
      if (data.survey.component[item] < 0) return;
      if (view.time !== known.time) known = locate(Number(view.time));
      let before = chains.last[item];
      let after = before;
      while (chains.periodOf(before) > known.period && before !== item) {
        after = before;
        before = chains.before(before);
      }
      const since = known.period - chains.periodOf(before);
      const isWithin = since > 0 && after !== before;
      const share = isWithin ? since / (chains.periodOf(after) - chains.periodOf(before)) : 0;
      reading.clear();
      reading.add(before, 1 - share);
      if (isWithin) reading.add(after, share);
      reading.variance += stepVariance * Math.max(known.within, Math.abs(since) * (1 - share));
    };
  },

  async revise(own, { posterior: { variances } }, { data }) {
    const sample = timeSample(data);
    if (!sample || own.settings.isPeriodGiven || own.settings.isOff) return undefined;
    const levels = variances.subarray(0, own.first + own.item.length);
    const { drift: size = 0 } = own.deviations;
    const period = finerPeriod(sample, own.settings.period as Period, size, levels);
    return period === undefined ? undefined : { settings: { ...own.settings, period } };
  },

  /** Each level starts from the earlier model's in the same period, or the last before that. */
  *carry(own, earlier, { data }) {
    if (earlier.data.timeKind !== data.timeKind) return;
    const chains = yield* Chains.of(own);
    const old = yield* Chains.of(earlier.own);
    const { startOf } = periodsFor(own, data);
    const { indexOf } = periodsFor(earlier.own, data);
    const isSame = own.settings.period === earlier.own.settings.period;
    yield* eachIndex(own.first, (40 * (own.first + own.item.length)) / own.first, (item) => {
      if (earlier.itemOf[item] < 0) return;
      let source = old.last[earlier.itemOf[item]];
      for (let at = chains.last[item]; at >= 0; at = chains.before(at)) {
        const period = isSame ? chains.periodOf(at) : indexOf(startOf(chains.periodOf(at)));
        const isLater = (): boolean => !own.settings.isOff && old.periodOf(source) > period;
        while (old.before(source) >= 0 && isLater()) source = old.before(source);
        earlier.carry(at, source);
      }
    });
  },

  warnings: strayTimes,

  *fault(own, view, { ids, timeKind }) {
    const latest = timeKind === 'date' ? LATEST_DATE : Number.MAX_VALUE;
    const hasTime = typeof view.time === 'number' && Math.abs(view.time) <= latest;
    const isSound = timeKind && hasTime && isPeriod(own.settings.period, timeKind);
    const hasDrift = own.item.length === 0 || own.deviations.drift > 0;
    if (!isSound || !hasDrift) return 'its drift, period or time is out of range';
    const periods = own.extras.slice();
    let isInOrder = own.first === ids.length && periods.length === ids.length;
    isInOrder &&= periods.every(Number.isSafeInteger);
    yield* eachIndex(own.item.length, 10, (k) => {
      isInOrder &&= own.key[k] > periods[own.item[k]] && Number.isSafeInteger(own.key[k]);
      periods[own.item[k]] = own.key[k];
    });
    return isInOrder ? undefined : 'its periods are out of order';
  },
};
