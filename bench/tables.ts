import type { Timing } from './measure.js';
import type { Target } from './ratios.js';

function figure(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-3) return value.toExponential(0);
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

/** Aligned, and valid Markdown. */
function table(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: string[]): string =>
    `| ${row.map((cell, k) => cell.padEnd(widths[k])).join(' | ')} |`;
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n');
}

export function isMissed({ value, atLeast = -Infinity, atMost = Infinity }: Target): boolean {
  return value !== undefined && !(value >= atLeast && value <= atMost);
}

export function targetTable(targets: Target[]): string {
  const rows = targets.map((target) => {
    const { name, value, unit, atLeast, atMost } = target;
    const bound = atLeast ?? atMost;
    if (value === undefined) return [name, 'skipped: R with glmnet is not installed', '', ''];
    if (bound === undefined) return [name, figure(value) + unit, '', ''];
    const wanted = `${atLeast === undefined ? '≤' : '≥'} ${figure(bound)}${unit}`;
    return [name, figure(value) + unit, wanted, isMissed(target) ? 'missed' : 'met'];
  });
  return table([['Figure', 'Measured', 'Target', 'Result'], ...rows]);
}

export function timingTable(timings: Timing[]): string {
  const rows = timings.map(({ name, median, seconds, peakBytes }) => [
    name,
    figure(seconds[0]),
    figure(median),
    seconds.length > 1 ? `${figure(Math.min(...seconds))}–${figure(Math.max(...seconds))}` : '',
    String(seconds.length),
    figure(peakBytes / 1e6),
  ]);
  return table([['Job', 'First, s', 'Median, s', 'Range, s', 'Runs', 'Peak, MB'], ...rows]);
}
