import type { Matrix } from '../../engine/engine.js';
import { type Control, forEachIndex, inSlices } from '../../support/control.js';
import { CareRankError, listSome } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import type { MissingPolicy } from '../input.js';
import type { DatasetState, Term } from '../state.js';
import { someItems } from '../warnings.js';
import type { ItemColumn } from './columns.js';
import { gapIn, type Items } from './items.js';

export type Encoded = Pick<
  DatasetState,
  'ids' | 'terms' | 'covariateNames' | 'covariates' | 'incomplete'
>;

export function newCovariates(rows: number, columns: number): Matrix {
  checkLimit('covariate columns', columns, LIMITS.covariates);
  checkLimit('covariate values', rows * columns, LIMITS.covariateCells);
  return { rows, columns, values: new Float64Array(rows * columns) };
}

/** Encodes a row, and says if it is whole. A missing value, or a level that the term lacks, is NaN. */
export function rowEncoder(
  terms: readonly Term[],
  columns: readonly ItemColumn[],
): (row: number, into: Float64Array, offset: number) => boolean {
  // Per level of the table: 0 for the reference, 1 + its column, or −1 if the term lacks it.
  const positions = terms.map((term, k) => {
    const known = term.kind === 'category' ? [term.reference, ...term.levels] : [];
    return columns[k].levels.map((level) => known.indexOf(level));
  });
  return (row, into, offset) => {
    let at = offset;
    let isWhole = true;
    for (let k = 0; k < terms.length; k++) {
      const term = terms[k];
      const value = columns[k].values[row];
      if (term.kind !== 'category') {
        into[at++] = value;
        isWhole &&= !Number.isNaN(value);
        continue;
      }
      const position = Number.isNaN(value) ? -1 : positions[k][value];
      into.fill(position < 0 ? NaN : 0, at, at + term.levels.length);
      if (position > 0) into[at + position - 1] = 1;
      at += term.levels.length;
      isWhole &&= position >= 0;
    }
    return isWhole;
  };
}

/**
 * Replaces each NaN by its column's mean over the compared items, as the others must have no say in
 * any estimate. `component` is negative for those.
 */
async function fillWithMeans(
  { rows, columns, values }: Matrix,
  names: readonly string[],
  component: Int32Array,
  control: Control,
): Promise<void> {
  const means = new Float64Array(columns);
  const counts = new Float64Array(columns);
  await forEachIndex(control, rows, 4 * columns, (item) => {
    for (let k = 0; k < columns; k++) {
      const value = values[item * columns + k];
      if (Number.isNaN(value) || component[item] < 0) continue;
      counts[k]++;
      means[k] += value / counts[k] - means[k] / counts[k]; // A sum could overflow.
    }
  });
  const empty = names.filter((_, k) => counts[k] === 0);
  if (empty.length > 0) {
    throw new CareRankError(
      'MISSING_VALUE',
      `No compared item has a value for ${listSome(empty)}.`,
    );
  }
  await inSlices(control, rows, 2 * columns, (begin, end) => {
    for (let at = begin * columns; at < end * columns; at++) {
      if (Number.isNaN(values[at])) values[at] = means[at % columns];
    }
  });
}

/** Items with covariates are in a given order, so the new ones go after the `known`. */
export async function encodeItems(
  known: Encoded,
  items: Items | undefined,
  missing: MissingPolicy,
  component: Int32Array,
  control: Control,
): Promise<Omit<Encoded, 'ids'> & { imputed: string[] }> {
  const { terms, covariateNames, covariates: old } = known;
  const { columns: given = [], rows = [], repeats = [], gaps = [] } = items ?? {};
  const oldGaps = new Set(known.incomplete);
  const filled = repeats.filter(([row, item]) => oldGaps.has(item) && !gapIn(given, row));
  for (const [, item] of filled) oldGaps.delete(item);
  const compared = [...oldGaps]
    .filter((item) => component[item] >= 0)
    .map((item) => known.ids[item]);
  if (compared.length > 0 && missing !== 'mean') {
    throw new CareRankError(
      'MISSING_VALUE',
      `The new rows compare ${someItems(compared)} whose covariates are incomplete. ` +
        'List each in items with all its values, or set missing to "mean".',
    );
  }

  const { columns } = old;
  const isSame = component.length === old.rows && filled.length === 0;
  const covariates = isSame ? old : newCovariates(component.length, columns);
  if (!isSame && columns > 0) {
    const { values } = covariates;
    const encode = rowEncoder(terms, given);
    await inSlices(control, old.values.length, 1, (begin, end) => {
      values.set(old.values.subarray(begin, end), begin);
    });
    let isWhole = true;
    for (const [row, item] of filled) isWhole = encode(row, values, item * columns) && isWhole;
    await forEachIndex(control, rows.length, 8 * columns, (k) => {
      isWhole = encode(rows[k], values, (old.rows + k) * columns) && isWhole;
    });
    if (!isWhole) await fillWithMeans(covariates, covariateNames, component, control);
  }
  const idle = [...oldGaps].filter((item) => component[item] < 0);
  const incomplete = Uint32Array.from([...idle, ...gaps.map((item) => old.rows + item)]);
  const imputed = [...compared, ...(items?.imputed ?? [])];
  return {
    terms,
    covariateNames,
    covariates,
    imputed,
    ...(incomplete.length > 0 && { incomplete }),
  };
}
