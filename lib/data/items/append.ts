/* Checks that appended items agree with the covariates that a Dataset has. */
import { type Control, forEachIndex } from '../../support/control.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import type { DatasetState, Term } from '../state.js';
import { unknownLevel } from './covariates.js';
import { rowEncoder } from './encode.js';
import { parseFormula } from './formula.js';
import type { Items } from './items.js';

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
export async function checkListedAgain(
  base: DatasetState,
  items: Items,
  control: Control,
): Promise<void> {
  checkLevels(base, items);
  const { columns, values } = base.covariates;
  const encode = rowEncoder(base.terms, items.columns);
  const encoded = new Float64Array(columns);
  const incomplete = new Set(base.incomplete);
  await forEachIndex(control, items.repeats.length, 20 + 12 * columns, (at) => {
    const [row, index] = items.repeats[at];
    if (incomplete.has(index)) return;
    encode(row, encoded, 0);
    const changed = encoded.findIndex(
      (value, k) => !Number.isNaN(value) && value !== values[index * columns + k],
    );
    if (changed < 0) return;
    throw new CareRankError(
      'ITEM_CHANGED',
      `${items.table.place(row)}: ${describe(base.ids[index])} already has another value of ` +
        `${describe(base.covariateNames[changed])}. To change covariates, build a new Dataset.`,
    );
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
