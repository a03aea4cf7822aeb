import type { Control } from '../../../support/control.js';
import { LIMITS } from '../../../support/limits.js';
import type { Folded, NumberArray, Rows } from '../../engine.js';
import { fold } from './fold.js';

/** Returns the first row that is no index. Each is read once, as another thread may be writing. */
function copyIndexes(source: NumberArray, target: Uint32Array, limit: number): number {
  for (let k = 0; k < target.length; k++) {
    const value = source[k];
    if (!(value >= 0 && value < limit && value === (value | 0))) return k;
    target[k] = value;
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
export async function foldRows(rows: Rows, control: Control): Promise<Folded> {
  const { itemCount, clusterCount, contextCount } = rows;
  const outcome = rows.outcome && new Float64Array(rows.outcome);
  const count = rows.count && new Float64Array(rows.count);
  const weight = rows.weight && new Float64Array(rows.weight);
  const time = rows.time && new Float64Array(rows.time);
  const context = rows.context && new Float64Array(rows.context);
  const a = new Uint32Array(rows.a.length);
  const b = new Uint32Array(rows.a.length);
  const cluster = rows.cluster && new Uint32Array(a.length);
  const invalidRow = Math.min(
    copyIndexes(rows.a, a, itemCount),
    copyIndexes(rows.b, b, itemCount),
    rows.cluster && cluster ? copyIndexes(rows.cluster, cluster, clusterCount) : Infinity,
    firstOutside(outcome, 0, 1),
    firstRefused(count, (x) => x >= 0 && Number.isSafeInteger(x)),
    firstRefused(weight, (w) => w === 0 || (w >= 1 / LIMITS.weight && w <= LIMITS.weight)),
    firstOutside(time, -Number.MAX_VALUE, Number.MAX_VALUE),
    Math.floor(firstOutside(context, -LIMITS.context, LIMITS.context) / contextCount),
  );
  if (invalidRow < Infinity) return { invalidRow };

  let selfRows = 0;
  for (let row = 0; row < a.length; row++) if (a[row] === b[row]) selfRows++;
  const columns = { a, b, outcome, count, weight, cluster, time, context };
  const graph = await fold({ itemCount, clusterCount, contextCount, ...columns }, control);
  return { graph, selfRows };
}
