import type { Matrix } from '../../engine/engine.js';
import { type Control, inSlices } from '../../support/control.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import { unknownLevel } from './covariates.js';
import { fillWithMeans, newCovariates, rowEncoder } from './encode.js';
import { parseFormula } from './formula.js';
import { tableOfRows } from './table.js';
import { type Items, readItems } from './items.js';
import type { Sequence } from '../rows/iterate.js';
import type { DatasetState, MissingPolicy, Term } from '../state.js';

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
  await inSlices(control, items.repeats.length, 20 + 12 * columns, (begin, end) => {
    for (const [row, index] of items.repeats.slice(begin, end)) {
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

/** Items with covariates are in a given order, so the new ones go last. */
export async function extendCovariates(
  base: DatasetState,
  items: Items | undefined,
  itemCount: number,
  control: Control,
): Promise<Matrix> {
  const old = base.covariates;
  if (itemCount === old.rows) return old;
  const { columns } = old;
  const extended = newCovariates(itemCount, columns);
  if (!items || columns === 0) return extended;
  const encode = rowEncoder(base.terms, items.columns);
  await inSlices(control, old.values.length, 1, (begin, end) => {
    extended.values.set(old.values.subarray(begin, end), begin);
  });
  await inSlices(control, items.rows.length, 8 * columns, (begin, end) => {
    for (let i = begin; i < end; i++) {
      encode(items.rows[i], extended.values, (old.rows + i) * columns);
    }
  });
  if (items.imputed.length > 0) await fillWithMeans(extended, base.covariateNames, control);
  return extended;
}
