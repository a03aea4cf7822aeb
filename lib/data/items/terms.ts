/* Chooses the columns that a new Dataset's covariates become. */
import type { Control } from '../../support/control.js';
import { CareRankError, describe, listSome, type Warning } from '../../support/errors.js';
import { lookAlikes } from '../names/near-names.js';
import type { Term } from '../state.js';
import { checkNames } from '../values.js';
import { someItems } from '../warnings.js';
import type { ItemColumn } from './columns.js';
import { type CategoryTerm, columnNamesOf, unknownLevel } from './covariates.js';
import { type Encoded, newCovariates } from './encode.js';
import type { Items } from './items.js';

/** Only levels that a compared item has get a column, as no other effect can be estimated. */
function categoryTerm(column: ItemColumn, items: Items, component: Int32Array): CategoryTerm {
  const { source, values } = column;
  const isCompared = new Uint8Array(column.levels.length);
  items.rows.forEach((row, item) => {
    if (component[item] >= 0 && !Number.isNaN(values[row])) isCompared[values[row]] = 1;
  });
  const levels = column.levels.filter((_, k) => isCompared[k]).sort();
  if (levels.length < 2) {
    throw new CareRankError(
      'CONSTANT_COVARIATE',
      `The covariate ${describe(source)} is ${listSome(levels) || 'missing'} for every compared ` +
        'item, so it cannot explain any result. Leave it out.',
    );
  }
  const { reference = levels[0] } = column;
  if (!levels.includes(reference)) {
    throw unknownLevel(`The reference of ${describe(source)}`, reference, levels);
  }
  return { kind: 'category', source, reference, levels: levels.filter((l) => l !== reference) };
}

async function levelWarnings(
  term: CategoryTerm,
  column: ItemColumn,
  items: Items,
  control: Control,
): Promise<Warning[]> {
  const warnings: Warning[] = [];
  const name = describe(term.source);
  const known = new Set([term.reference, ...term.levels]);
  const isUnseen = column.levels.map((level) => !known.has(level));
  const codeOf = (item: number): number => column.values[items.rows[item]];
  const ids = isUnseen.includes(true) ? items.ids.filter((_, item) => isUnseen[codeOf(item)]) : [];
  if (ids.length > 0) {
    const unseen = column.levels.filter((_, k) => isUnseen[k]).sort();
    const message =
      `No compared item has ${listSome(unseen)} for ${name}, ` +
      `so the average effect of ${name} stands in for ${someItems(ids)}.`;
    warnings.push({ code: 'UNCOMPARED_LEVEL', message, ids });
  }
  const alike = await lookAlikes([...column.levels].sort(), control);
  if (alike) {
    const message = `Some levels of ${name} look alike but count as different: ${alike.example}`;
    warnings.push({ code: 'SIMILAR_LEVELS', message });
  }
  return warnings;
}

/** Encodes no item yet. `component` is negative for those that were never compared. */
export async function chooseTerms(
  items: Items | undefined,
  component: Int32Array,
  control: Control,
): Promise<{ known: Encoded; warnings: Warning[] }> {
  const terms: Term[] = [];
  const warnings: Warning[] = [];
  for (const column of items?.columns ?? []) {
    const { kind, source } = column;
    if (kind !== 'category') {
      terms.push({ kind, source, name: kind === 'log' ? `log(${source})` : source });
    } else if (items) {
      const term = categoryTerm(column, items, component);
      terms.push(term);
      warnings.push(...(await levelWarnings(term, column, items, control)));
    }
  }
  const covariateNames = checkNames('covariates', terms.flatMap(columnNamesOf));
  const covariates = newCovariates(0, covariateNames.length);
  return { known: { ids: [], terms, covariateNames, covariates }, warnings };
}
