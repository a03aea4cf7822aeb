import { LIMITS } from '../../support/limits.js';
import type { NumberArray, Rows } from '../engine.js';
import type { Unfolded } from './fold.js';

function firstNotIndex(values: NumberArray | undefined, limit: number): number {
  for (let k = 0; values && k < values.length; k++) {
    const value = values[k];
    if (!(value >= 0 && value < limit && value === (value | 0))) return k;
  }
  return Infinity;
}

function firstOutside(values: Float64Array | undefined, least: number, most: number): number {
  for (let k = 0; values && k < values.length; k++) {
    if (!(values[k] >= least && values[k] <= most)) return k;
  }
  return Infinity;
}

function firstRefused(values: Float64Array | undefined, valid: (x: number) => boolean): number {
  const index = values?.findIndex((value) => !valid(value)) ?? -1;
  return index < 0 ? Infinity : index;
}

/** Checks the rows and copies them, in one go, before the caller can change them. */
export function takeSnapshot(
  rows: Rows,
): { rows: Unfolded; selfRows: number } | { invalidRow: number } {
  const { itemCount, clusterCount, contextCount } = rows;
  const [outcome, count, weight, context] = [
    rows.outcome,
    rows.count,
    rows.weight,
    rows.context,
  ].map((column) => column && new Float64Array(column));
  const invalidRow = Math.min(
    firstNotIndex(rows.a, itemCount),
    firstNotIndex(rows.b, itemCount),
    firstNotIndex(rows.cluster, clusterCount),
    firstOutside(outcome, 0, 1),
    firstRefused(count, (x) => x >= 0 && Number.isSafeInteger(x)),
    firstRefused(weight, (w) => w === 0 || (w >= 1 / LIMITS.weight && w <= LIMITS.weight)),
    Math.floor(firstOutside(context, -LIMITS.context, LIMITS.context) / contextCount),
  );
  if (invalidRow < Infinity) return { invalidRow };

  const [a, b] = [new Uint32Array(rows.a), new Uint32Array(rows.b)];
  const cluster = rows.cluster && new Uint32Array(rows.cluster);
  let selfRows = 0;
  for (let row = 0; row < a.length; row++) if (a[row] === b[row]) selfRows++;
  return {
    rows: { itemCount, clusterCount, contextCount, a, b, outcome, count, weight, cluster, context },
    selfRows,
  };
}
