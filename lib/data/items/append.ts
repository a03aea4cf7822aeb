import type { Matrix } from '../../engine/engine.js';
import { type Control, inSlices } from '../../support/control.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import { someItems } from '../warnings.js';
import { unknownLevel } from './covariates.js';
import { fillWithMeans, newCovariates, rowEncoder } from './encode.js';
import { parseFormula } from './formula.js';
import { tableOfRows } from './table.js';
import { checkGaps, gapIn, type Items, readItems } from './items.js';
import type { MissingPolicy } from '../input.js';
import type { Sequence } from '../rows/iterate.js';
import type { DatasetState, Term } from '../state.js';

function isFormulaOf(term: Term, formula: string): boolean {
  if (term.kind !== 'log' && formula === term.source) return true;
  const { source, kind, reference } = parseFormula(formula);
  if (source !== term.source || kind !== term.kind) return false;
  return reference === undefined || (term.kind === 'category' && reference === term.reference);
}

/** The covariates may be stated again, but not changed. */
export function checkSameCovariates({ terms }: DatasetState, formulas: readonly string[]): void {
  const isStated = (term: Term): boolean => formulas.some((formula) => isFormulaOf(term, formula));
  if (formulas.length === terms.length && terms.every(isStated)) return;
  const current = terms.map((term) => (term.kind === 'category' ? term.source : term.name));
  throw new CareRankError(
    'INVALID_OPTION',
    `append cannot change the covariates, which are ${listSome(current, 20) || 'none'}. ` +
      'Leave the option out, or build a new Dataset.',
  );
}

/** A known item may be listed again, so that the whole table can be passed each time. */
async function checkRepeats(base: DatasetState, items: Items, control: Control): Promise<void> {
  const { columns, values } = base.covariates;
  const encode = rowEncoder(base.terms, items.columns);
  const encoded = new Float64Array(columns);
  const incomplete = new Set(base.incomplete);
  await inSlices(control, items.repeats.length, 20 + 12 * columns, (begin, end) => {
    for (const [row, index] of items.repeats.slice(begin, end)) {
      if (incomplete.has(index)) continue;
      encode(row, encoded, 0);
      const changed = encoded.findIndex(
        (value, k) => !Number.isNaN(value) && value !== values[index * columns + k],
      );
      if (changed < 0) continue;
      throw new CareRankError(
        'ITEM_CHANGED',
        `${items.table.place(row)}: ${describe(base.ids[index])} already has another value of ` +
          `${describe(base.covariateNames[changed])}. To change covariates, build a new Dataset.`,
      );
    }
  });
}

/** Only an item whose level had no column from the start may be listed with such a level. */
function checkLevels({ terms, inputWarnings }: DatasetState, items: Items): void {
  const excused = new Set(
    inputWarnings.flatMap(({ code, ids = [] }) => (code === 'UNCOMPARED_LEVEL' ? ids : [])),
  );
  terms.forEach((term, k) => {
    if (term.kind !== 'category') return;
    const { values, levels } = items.columns[k];
    const known = [term.reference, ...term.levels];
    const isNew = levels.map((level) => !known.includes(level));
    if (!isNew.includes(true)) return;
    const row = [...items.rows, ...items.repeats.map(([repeat]) => repeat)].find(
      (at) => isNew[values[at]] && !excused.has(String(items.table.ids[at])),
    );
    if (row === undefined) return;
    throw unknownLevel(items.table.place(row, term.source), levels[values[row]], known);
  });
}

export async function readMoreItems(
  base: DatasetState,
  rows: Sequence,
  missing: MissingPolicy,
  control: Control,
): Promise<Items> {
  const sources = base.terms.map(({ source }) => source);
  const table = await tableOfRows(rows, sources, control);
  const items = await readItems(table, base.terms, missing, control, base);
  checkLevels(base, items);
  await checkRepeats(base, items, control);
  return items;
}

/** The old items that had gaps: those that `items` now gives whole, and the rest. */
function oldGaps(base: DatasetState, items?: Items): { filled: Items['repeats']; left: number[] } {
  const left = new Set(base.incomplete);
  const filled = items?.repeats.filter(
    ([row, item]) => left.has(item) && !gapIn(items.columns, row),
  );
  for (const [, item] of filled ?? []) left.delete(item);
  return { filled: filled ?? [], left: [...left] };
}

/** Which items still have gaps, and which old ones must now make do with the mean. */
export function settleGaps(
  base: DatasetState,
  items: Items | undefined,
  missing: MissingPolicy,
  component: Int32Array,
): { incomplete: number[]; imputed: string[] } {
  const { left } = oldGaps(base, items);
  const imputed = left.filter((item) => component[item] >= 0).map((item) => base.ids[item]);
  if (imputed.length > 0 && missing !== 'mean') {
    throw new CareRankError(
      'MISSING_VALUE',
      `The new rows compare ${someItems(imputed)} whose covariates are incomplete. ` +
        'List each in items with all its values, or set missing to "mean".',
    );
  }
  if (items) checkGaps(items, component.subarray(base.ids.length));
  const fresh = (items?.gaps ?? []).map((item) => base.ids.length + item);
  return { incomplete: [...left.filter((item) => component[item] < 0), ...fresh], imputed };
}

/** Items with covariates are in a given order, so the new ones go last. */
export async function extendCovariates(
  base: DatasetState,
  items: Items | undefined,
  component: Int32Array,
  control: Control,
): Promise<Matrix> {
  const old = base.covariates;
  const { filled } = oldGaps(base, items);
  if (component.length === old.rows && filled.length === 0) return old;
  const { columns } = old;
  const extended = newCovariates(component.length, columns);
  if (!items || columns === 0) return extended;
  const encode = rowEncoder(base.terms, items.columns);
  await inSlices(control, old.values.length, 1, (begin, end) => {
    extended.values.set(old.values.subarray(begin, end), begin);
  });
  for (const [row, item] of filled) encode(row, extended.values, item * columns);
  await inSlices(control, items.rows.length, 8 * columns, (begin, end) => {
    for (let i = begin; i < end; i++) {
      encode(items.rows[i], extended.values, (old.rows + i) * columns);
    }
  });
  if (items.imputed.length + items.gaps.length + filled.length > 0) {
    await fillWithMeans(extended, base.covariateNames, component, control);
  }
  return extended;
}
