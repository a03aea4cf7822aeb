/* Time in whole periods. Drift is per year where times are dates, and otherwise per unit. */
import type { TimeKind } from '../data/input.js';
import type { Graph } from '../engine/graph.js';
import { makeTimeline, type Timeline } from '../engine/passes/timeline.js';
import { inSlices } from '../support/control.js';
import { NAMED_PERIODS } from '../support/times.js';
import type { Problem } from './problem.js';

const DAY = 86_400_000;
const DAYS_A_YEAR = 365.2425;
/** The first Monday of 1970. */
const FIRST_MONDAY = 4 * DAY;
const MONTHS = { month: 1, quarter: 3, year: 12 };
const DAYS = { day: 1, week: 7 };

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
  /** Unless they follow the calendar. */
  grid?: { origin: number; width: number };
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

/** Calendar periods are those of UTC. */
export function periodsOf(kind: TimeKind, period: Period): Periods {
  if (period === 'month' || period === 'quarter' || period === 'year')
    return calendarPeriods(MONTHS[period]);
  const origin = period === 'week' ? FIRST_MONDAY : 0;
  const width = (typeof period === 'number' ? period : DAYS[period]) * (kind === 'date' ? DAY : 1);
  return {
    length: inDriftUnits(kind, width),
    indexOf: (time) => Math.floor((time - origin) / width),
    startOf: (index) => origin + index * width,
    grid: { origin, width },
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
  const { indexOf, startOf, grid } = periodsOf(data.timeKind as TimeKind, period);
  if (grid) return makeTimeline({ graph, ...grid }, task);
  const [first, last] = [design.profile.earliest, design.profile.latest].map(indexOf);
  const starts = new Float64Array(last - first + 1).map((_, k) => startOf(first + k));
  const timeline = await makeTimeline({ graph, starts }, task);
  await inSlices(task, timeline.period.length, 1, (begin, end) => {
    for (let node = begin; node < end; node++) timeline.period[node] += first;
  });
  return timeline;
}
