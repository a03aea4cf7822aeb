/* Time in whole periods. Drift is per year where times are dates, and otherwise per unit. */
import type { TimeKind } from '../data/input.js';
import type { Graph } from '../engine/graph.js';
import { makeTimeline, type Timeline } from '../engine/passes/timeline.js';
import { inSlices } from '../support/control.js';
import { NAMED_PERIODS } from '../support/times.js';
import type { Problem } from './problem.js';

export { NAMED_PERIODS };

const DAY = 86_400_000;
const DAYS_A_YEAR = 365.2425;
/** The first Monday of 1970. */
const FIRST_MONDAY = 4 * DAY;
const MONTHS = { month: 1, quarter: 3, year: 12 };

/** A number is in days where times are dates, and otherwise in their own unit. */
export type Period = (typeof NAMED_PERIODS)[number] | number;

export function isPeriod(period: unknown, kind: TimeKind): period is Period {
  if (typeof period === 'number') return period > 0 && period < Infinity;
  return kind === 'date' && NAMED_PERIODS.some((name) => name === period);
}

export interface Periods {
  /** In the unit of drift. */
  length: number;
  indexOf(time: number): number;
  startOf(index: number): number;
}

function calendarPeriods(months: number): Periods {
  return {
    length: months / 12,
    indexOf(time) {
      const date = new Date(time);
      return Math.floor(((date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth()) / months);
    },
    // Only the first and last months that a Date can reach have no start of their own.
    startOf: (index) => Date.UTC(1970, index * months) || Math.sign(index) * 8.64e15,
  };
}

function isCalendar(period: Period): period is keyof typeof MONTHS {
  return typeof period === 'string' && period in MONTHS;
}

function gridOf(
  kind: TimeKind,
  period: number | 'week' | 'day',
): { origin: number; width: number } {
  if (period === 'week') return { origin: FIRST_MONDAY, width: 7 * DAY };
  if (period === 'day') return { origin: 0, width: DAY };
  return { origin: 0, width: kind === 'date' ? period * DAY : period };
}

/** Calendar periods are those of UTC. */
export function periodsOf(kind: TimeKind, period: Period): Periods {
  if (isCalendar(period)) return calendarPeriods(MONTHS[period]);
  const { origin, width } = gridOf(kind, period);
  return {
    length: inDriftUnits(kind, width),
    indexOf: (time) => Math.floor((time - origin) / width),
    startOf: (index) => origin + index * width,
  };
}

export function inDriftUnits(kind: TimeKind, duration: number): number {
  return kind === 'date' ? duration / DAY / DAYS_A_YEAR : duration;
}

/** A node for each side and period in which it played. */
export async function timelineOf(
  graph: Graph,
  period: Period,
  { data, design, task }: Problem,
): Promise<Timeline> {
  const kind = data.timeKind as TimeKind;
  if (!isCalendar(period)) return makeTimeline({ graph, ...gridOf(kind, period) }, task);
  const { indexOf, startOf } = calendarPeriods(MONTHS[period]);
  const [first, last] = [design.profile.earliest, design.profile.latest].map(indexOf);
  const starts = new Float64Array(last - first + 1).map((_, k) => startOf(first + k));
  const timeline = await makeTimeline({ graph, starts }, task);
  await inSlices(task, timeline.period.length, 1, (begin, end) => {
    for (let node = begin; node < end; node++) timeline.period[node] += first;
  });
  return timeline;
}
