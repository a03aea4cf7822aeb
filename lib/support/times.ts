/** A date in UTC, with its time of day unless that is midnight; or a plain number. */
export function timeText(time: Date | number): string {
  if (typeof time === 'number') return String(Number(time.toPrecision(15)));
  return time.toISOString().replace('T00:00:00.000Z', '').replace('.000Z', 'Z');
}

/** From the coarsest to the finest. */
export const NAMED_PERIODS = ['year', 'quarter', 'month', 'week', 'day'] as const;
