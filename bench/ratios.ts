/* A figure, with the bound that it should keep to, from measurements of one run. */
import type { Bench, Timing } from './measure.js';
import { WORKLOADS, type WorkloadName } from './workloads.js';

export interface Target {
  name: string;
  /** Absent where an opponent is not installed. */
  value?: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** Marks a check that two engines reached the same answer; a miss fails the run. */
  agreement?: boolean;
}

export type Section = (bench: Bench) => Promise<Target[]>;

export function ratio(
  name: string,
  top: Timing | undefined,
  bottom: Timing,
  bound: Partial<Target> = {},
): Target {
  return { name, value: top && top.median / bottom.median, unit: '×', ...bound };
}

export function agreement(
  name: string,
  field: string,
  one: Timing | undefined,
  other: Timing,
  atMost: number,
): Target {
  const value = one && Math.abs(one.answer[field] / other.answer[field] - 1);
  return { name: `${name}: relative gap in ${field}`, value, unit: '', atMost, agreement: true };
}

export function memory(workload: WorkloadName, { name, peakBytes }: Timing, pairs: number): Target {
  const allowed = 60 * pairs + 1024 * WORKLOADS[workload].items;
  return {
    name: `Peak memory, ${name}`,
    value: peakBytes / 1e6,
    unit: ' MB',
    atMost: allowed / 1e6,
  };
}

/** A figure from a job's own answer, such as a width or an error. */
export function figure(timing: Timing, field: string, bound: Partial<Target> = {}): Target {
  return { name: `${timing.name}: ${field}`, value: timing.answer[field], unit: '', ...bound };
}
