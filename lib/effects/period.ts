/* The default period: fine enough that a finer one would not change the result. */
import type { TimeKind } from '../data/input.js';
import type { DatasetState } from '../data/state.js';
import type { Profile } from '../engine/passes/profile.js';
import { inDriftUnits, periodsOf, type Period } from '../fitted/periods.js';
import type { Problem } from '../fitted/problem.js';
import type { Steps } from '../support/control.js';
import type { Warning } from '../support/errors.js';
import { NAMED_PERIODS } from '../support/times.js';
import { forEachEntrant } from './labels.js';

const SAMPLE_SIZE = 4096;
/** The share of times left out at each end, so that a stray one changes nothing. */
const TRIMMED = 0.05;
/** The first try has at least this many periods in the span of the rest. */
const LEAST_PERIODS = 40;
/** So many records show their drift in a few periods, and each further one is costly. */
const LARGE = { records: 500_000, periods: 3 };
/** Up to so many whole numbers, such as seasons or rounds, are periods already. */
const MOST_WHOLE_PERIODS = 200;
/** Drift within a period may add this share to the variance of a typical score. */
const TOLERATED = 0.15;
/** A time this many such spans from the rest is more likely a slip than a result. */
const STRAY_SPANS = 20;
/** A date is no slip within five years of the rest, in milliseconds. Fewer times than this have no rest. */
const STRAY = { leastGap: 5 * 365 * 86_400_000, leastTimes: 5 };

export interface TimeSample {
  kind: TimeKind;
  /** In increasing order. */
  times: Float64Array;
  low: number;
  high: number;
  /** In the unit of drift, and never 0. */
  span: number;
  isStray: (time: number) => boolean;
  leastPeriods: number;
}

/** Evenly spaced entries of one list and then another, in increasing order. */
function sampleOf(values: Float64Array, more: ArrayLike<number> = []): Float64Array {
  const length = values.length + more.length;
  const size = Math.min(SAMPLE_SIZE, length);
  const valueAt = (at: number): number =>
    at < values.length ? values[at] : more[at - values.length];
  return new Float64Array(size).map((_, k) => valueAt(Math.floor((k * length) / size))).sort();
}

function strayTest(kind: TimeKind, sorted: Float64Array): TimeSample['isStray'] {
  const cut = Math.ceil(TRIMMED * sorted.length);
  const [low, high] = [sorted[cut], sorted[sorted.length - 1 - cut]];
  const reach = Math.max(STRAY_SPANS * (high - low), kind === 'date' ? STRAY.leastGap : 0);
  const canTell = sorted.length >= STRAY.leastTimes && reach > 0;
  return (time) => canTell && (time < low - reach || time > high + reach);
}

export function timeSample({ timeKind: kind, graph }: DatasetState): TimeSample | undefined {
  if (!kind) return undefined;
  const sorted = sampleOf(graph.time ?? new Float64Array(), graph.rankings?.time);
  const isStray = strayTest(kind, sorted);
  const all = sorted.filter((time) => !isStray(time));
  const cut = Math.floor(TRIMMED * all.length);
  const isLumped = all[cut] === all[all.length - 1 - cut];
  const times = isLumped ? all : all.subarray(cut, all.length - cut);
  const isLarge = graph.first.length + (graph.rankings?.count.length ?? 0) >= LARGE.records;
  const leastPeriods = isLarge ? LARGE.periods : LEAST_PERIODS;
  const [low, high] = [times[0], times[times.length - 1]];
  const span = inDriftUnits(kind, high - low) || 1;
  return { kind, times, low, high, span, isStray, leastPeriods };
}

/** The last time that is no stray. */
export function* presentOf(data: DatasetState, { latest }: Profile): Steps<number> {
  const sample = timeSample(data);
  if (!sample?.isStray(latest)) return latest;
  let present = sample.high;
  yield* forEachEntrant(data.graph, (_item, k, { time }) => {
    if (time && time[k] > present && !sample.isStray(time[k])) present = time[k];
  });
  return present;
}

/** From the coarsest, down to one that tells all the times apart. */
function candidates(sample: TimeSample): Period[] {
  const { kind, times } = sample;
  if (kind === 'date') return [...NAMED_PERIODS];
  const top = Math.ceil(Math.log10(sample.span / sample.leastPeriods));
  const widths = [0, 1, 2, 3].flatMap((down) =>
    [10, 5, 2].map((digit) => Number(`${digit}e${top - down - 1}`)),
  );
  if (!times.every(Number.isInteger)) return widths;
  return sample.span <= MOST_WHOLE_PERIODS ? [1] : widths.map((width) => Math.max(1, width));
}

export function defaultPeriod(sample: TimeSample): Period {
  const periods = candidates(sample);
  const isFine = (period: Period): boolean =>
    periodsOf(sample.kind, period).length * sample.leastPeriods <= sample.span;
  return periods.find(isFine) ?? periods[periods.length - 1];
}

export function startsCoarse(sample: TimeSample): boolean {
  return defaultPeriod(sample) !== defaultPeriod({ ...sample, leastPeriods: LEAST_PERIODS });
}

/** The period to fit again with, if scores drift too far within this one. */
export function finerPeriod(
  sample: TimeSample,
  current: Period,
  drift: number,
  variances: Float64Array,
): Period | undefined {
  const lengthOf = (period: Period): number => periodsOf(sample.kind, period).length;
  const countOf = (period: Period): number =>
    new Set(Array.from(sample.times, periodsOf(sample.kind, period).indexOf)).size;
  const sorted = sampleOf(variances);
  // A walk's end differs from its mean over a period by a third of the period's variance.
  const isEnough = (period: Period): boolean =>
    (drift ** 2 * lengthOf(period)) / 3 <= TOLERATED * sorted[sorted.length >> 1];
  if (isEnough(current)) return undefined;
  const finer = candidates(sample).filter(
    (period) => lengthOf(period) < lengthOf(current) && countOf(period) > countOf(current),
  );
  return finer.find(isEnough) ?? finer.at(-1);
}

export function strayTimes({ data, design }: Problem): Warning[] {
  const { kind, isStray } = timeSample(data) as TimeSample;
  return [design.profile.earliest, design.profile.latest].filter(isStray).map((time) => ({
    code: 'STRAY_TIME',
    message:
      `The time ${kind === 'date' ? new Date(time).toISOString().split('T')[0] : time} is far from ` +
      'nearly all the others, and may be a slip. The model speaks as of the last of the others, unless asked for another time.',
  }));
}
