/* Which items are ranked against each other. All results count regardless. */
import type { Id } from '../data/input.js';
import type { DatasetState } from '../data/state.js';
import { toTime } from '../data/times/times.js';
import { comparisonsIn } from '../effects/categories.js';
import { timeIn, timeOf } from '../effects/drift.js';
import { forEachEntrant } from '../effects/labels.js';
import { timeSample } from '../effects/period.js';
import type { Graph } from '../engine/graph.js';
import { sumOf } from '../engine/matrix.js';
import { itemsOf, type Fitted } from '../inference/analysis.js';
import { eachIndex, type Steps } from '../support/control.js';
import { CareRankError, counted } from '../support/errors.js';
import { range } from '../support/sort.js';
import { timeText } from '../support/times.js';

export interface EligibleOptions {
  /** Only these items, however idle. The other options may still leave some of them off. */
  among?: Iterable<Id>;
  /** Only items with a result since then; by default all but the long idle. */
  activeSince?: Date | string | number;
  /** Only items that were compared this often. */
  minComparisons?: number;
  /** Also the items that were never compared, or are long idle. */
  allItems?: boolean;
  /** Also the items that were never compared, but not the long idle. */
  uncompared?: boolean;
}

export const ELIGIBLE_OPTIONS = [
  'among',
  'activeSince',
  'minComparisons',
  'allItems',
  'uncompared',
];

/** How many items are not on the board, each under the first reason that applies. */
export interface LeftOff {
  neverCompared: number;
  /** By the time that the board speaks of. */
  notYetCompared: number;
  /** With no result since `activeSince`. */
  idle: number;
  /** Fewer than `minComparisons` times. */
  seldomCompared: number;
  activeSince?: Date | number;
  minComparisons?: number;
}

export interface Eligible {
  ids: string[];
  leftOff: LeftOff;
  /** `leftOff` in words. Empty if it holds only items that were never compared. */
  note: string;
}

const DAY = 86_400_000;
const YEAR = 365 * DAY;
/** Idle is this many times the mean wait between an item's results, so that chance seldom does it. */
const IDLE_WAITS = 10;
/** It is also at least a year, or where times are numbers, this share of their span. */
const IDLE_SHARE_OF_SPAN = 0.25;
/** The present is when this share of items last played, and more items than one stray row holds. */
const LATEST = { share: 0.02, items: 2 };

/** For each item, the time of its last result up to `asOf`; −∞ if it had none by then. */
export function* lastTimes(graph: Graph, asOf: number): Steps<Float64Array> {
  const last = new Float64Array(graph.itemCount).fill(-Infinity);
  yield* forEachEntrant(graph, (item, k, { time }) => {
    if (time && time[k] <= asOf && time[k] > last[item]) last[item] = time[k];
  });
  return last;
}

/** Within careers, since in a long history most items play for only a small part of it. */
function* meanWait({ graph, survey }: DatasetState, last: Float64Array, present: number) {
  const first = new Float64Array(last.length).fill(Infinity);
  let appearances = 0;
  let waits = 0;
  yield* forEachEntrant(graph, (item, k, { time }) => {
    appearances++;
    if (!time || time[k] > present) return;
    if (first[item] < Infinity) waits++;
    first[item] = Math.min(first[item], time[k]);
  });
  let careers = 0;
  for (let item = 0; item < last.length; item++)
    careers += Math.max(0, Math.min(last[item], present) - first[item]);
  // A record may count several results.
  const resultsEach = (sumOf(survey.wins) + sumOf(survey.losses)) / appearances;
  return waits > 0 ? careers / (waits * resultsEach) : Infinity;
}

/** The time before which an item's last result makes it long idle. */
function* idleBefore(data: DatasetState, last: Float64Array): Steps<number> {
  const sample = timeSample(data);
  const latestFirst = last.filter(Number.isFinite).sort().reverse();
  const present = latestFirst.at(Math.max(LATEST.items, LATEST.share * latestFirst.length));
  if (!sample || present === undefined) return -Infinity;
  const least = sample.kind === 'date' ? YEAR : IDLE_SHARE_OF_SPAN * (sample.high - sample.low);
  // If nobody has been away for even that long, the wait need not be measured.
  if (latestFirst[latestFirst.length - 1] >= present - least) return -Infinity;
  const since = present - Math.max(IDLE_WAITS * (yield* meanWait(data, last, present)), least);
  const unit = sample.kind === 'date' ? DAY : 1;
  return unit * Math.floor(since / unit);
}

/** Undefined where no item is left off for its times. */
function* activityOf({ data, fit }: Fitted, { activeSince, allItems, among }: EligibleOptions) {
  const isAsked = activeSince !== undefined;
  const time = isAsked ? timeOf(data, fit.posterior, 'activeSince') : timeIn(data, fit.posterior);
  if (!time || (!isAsked && (allItems || among))) return undefined;
  const last = yield* lastTimes(data.graph, time.asOf);
  const since = isAsked
    ? toTime(activeSince, time.kind, 'activeSince')
    : yield* idleBefore(data, last);
  return { last, since };
}

function describeLeftOff(leftOff: LeftOff): string {
  const { idle, notYetCompared, seldomCompared, activeSince = 0, minComparisons = 0 } = leftOff;
  const reasons: [number, string][] = [
    [idle, `with no result since ${timeText(activeSince)}`],
    [notYetCompared, 'first compared later'],
    [seldomCompared, `with fewer than ${counted(minComparisons, 'comparison')}`],
  ];
  const parts = reasons
    .filter(([count]) => count > 0)
    .map(([count, reason]) => `${counted(count, 'item')} ${reason}`);
  return parts.length > 0 ? `Left off: ${parts.join('; ')}.` : '';
}

type Sifted = Omit<Eligible, 'ids'> & { items: Uint32Array };

function* sift(fitted: Fitted, options: EligibleOptions): Steps<Sifted> {
  const { data } = fitted;
  const { minComparisons = 0, allItems, uncompared } = options;
  const among = options.among && (yield* itemsOf(data, options.among, 'among'));
  const { component } = data.survey;
  const comparisons = yield* comparisonsIn(data, fitted.fit.posterior);
  const activity = yield* activityOf(fitted, options);
  const keepsUncompared = (allItems || uncompared || among) && minComparisons === 0;
  // An item that lacks a covariate and was never compared has no score.
  const unscored = new Set(data.incomplete);
  const leftOff: LeftOff = { neverCompared: 0, notYetCompared: 0, idle: 0, seldomCompared: 0 };
  const objectionTo = (item: number) => {
    if (component[item] < 0)
      return keepsUncompared && !unscored.has(item) ? undefined : 'neverCompared';
    if (activity?.last[item] === -Infinity) return 'notYetCompared';
    if (activity && activity.last[item] < activity.since) return 'idle';
    return comparisons[item] < minComparisons ? 'seldomCompared' : undefined;
  };

  const candidates = among ?? range(data.ids.length);
  const kept: number[] = [];
  yield* eachIndex(candidates.length, 20, (k) => {
    const objection = objectionTo(candidates[k]);
    if (objection) leftOff[objection]++;
    else kept.push(candidates[k]);
  });
  if (activity && leftOff.idle > 0)
    leftOff.activeSince = data.timeKind === 'date' ? new Date(activity.since) : activity.since;
  if (leftOff.seldomCompared > 0) leftOff.minComparisons = minComparisons;
  return { items: new Uint32Array(kept), leftOff, note: describeLeftOff(leftOff) };
}

/** In the order of `among`, or else the model's. */
export function* eligible(fitted: Fitted, options: EligibleOptions): Steps<Sifted> {
  const found = yield* sift(fitted, options);
  if (found.items.length > 0) return found;
  throw new CareRankError('INVALID_OPTION', `No item is left. ${found.note}`.trimEnd());
}

/** Those of the default board, or of all time for a model as of before any result. */
export function* usualItems(fitted: Fitted): Steps<Uint32Array> {
  const { items } = yield* sift(fitted, {});
  return items.length > 0 ? items : (yield* sift(fitted, { allItems: true })).items;
}
