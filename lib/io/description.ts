import type { Columns } from '../data/input.js';
import type { DatasetState } from '../data/state.js';
import { someItems } from '../data/warnings.js';
import { counted, describe } from '../support/errors.js';
import { nameAt, optionsFor } from './column-names.js';
import { dateHint } from './date-hint.js';
import type { OpenTable } from './formats/open-table.js';
import type { ItemsFile } from './items-file.js';
import type { Choices } from './layouts/layout.js';
import { describeMargins } from './layouts/pairs/margins.js';
import { RESULT_ROLES } from './layouts/roles.js';
import type { Plan } from './layouts/plan.js';
import { columnsLike, RANKED_WORDS } from './layouts/rankings/layout.js';
import { holdsList } from './layouts/rankings/lists.js';
import type { Cells, Header } from './table.js';

const ROLE_WORDS: Record<string, string> = {
  ...RESULT_ROLES,
  ...RANKED_WORDS,
  neutral: 'neutral venue',
};
const COUNT_NAME = /^(n|freq|frequency|votes|voters|ballots|times|(n|num)(votes|voters))$/;
const RATER_NAME =
  /^(rater|judge|annotator|worker|voter|reviewer|evaluator|assessor|labell?er|respondent|participant|user)(id|name)?$/;
const COLUMNS_SHOWN = 12;

/** How files were read. What holds for several is said once. */
export class Description {
  readonly #filesOf = new Map<string, Set<string>>();

  add(file: string, statements: (string | undefined)[]): void {
    for (const statement of statements.filter((text) => text !== undefined)) {
      this.#filesOf.set(statement, (this.#filesOf.get(statement) ?? new Set<string>()).add(file));
    }
  }

  lines(): string[] {
    return [...this.#filesOf].map(([statement, files]) => {
      const [first] = files;
      const others = files.size > 1 ? ` and ${counted(files.size - 1, 'more file')}` : '';
      return `${first}${others}: ${statement}.`;
    });
  }
}

function describeRanked(table: Header, { readings, ranked }: Plan, sample: Cells[]): string[] {
  const isUsed =
    ranked && (readings.length === 0 || sample.some((row) => holdsList(row, ranked.roles)));
  return Object.entries(isUsed ? ranked.roles : {}).map(([role, columns]) => {
    const names = columns.slice(0, COLUMNS_SHOWN).map((column) => nameAt(table, column));
    const more =
      columns.length > COLUMNS_SHOWN ? ` and ${columns.length - COLUMNS_SHOWN} more` : '';
    return `${names.join(', ')}${more} as ${ROLE_WORDS[role] ?? role}`;
  });
}

/** Never one of a matrix, whose columns are items. */
function unusedColumn(table: Header, plan: Plan, name: RegExp): number | undefined {
  const roles = plan.readings.at(0)?.roles ?? plan.ranked?.roles ?? {};
  const used = [...Object.values(roles).flat(), ...Object.values(plan.extras), ...plan.context];
  return columnsLike(table.columns, name).find((k) => used.length > 0 && !used.includes(k));
}

/** Such a column may as well count something else, so it is not used unasked. */
function countHint(table: Header, plan: Plan): string | undefined {
  const { readings, ranked, extras } = plan;
  const roles = readings.at(0)?.roles ?? ranked?.roles ?? {};
  const column = unusedColumn(table, plan, COUNT_NAME);
  const isCounted = 'count' in extras || 'winsA' in roles || 'event' in roles;
  if (column === undefined || isCounted) return undefined;
  return `each row counts once; if ${nameAt(table, column)} says how often it happened, give it as ${optionsFor('count')}`;
}

function raterHint(table: Header, plan: Plan): string | undefined {
  const column = unusedColumn(table, plan, RATER_NAME);
  if (column === undefined) return undefined;
  return `${nameAt(table, column)} seems to say who judged; to keep careless or partisan raters from swaying the board, give it as ${optionsFor('rater')}`;
}

export function describeComparisons(
  opened: OpenTable,
  plan: Plan,
  choices: Choices,
): (string | undefined)[] {
  const { table, numbers } = opened;
  const roles = plan.readings.at(0)?.roles ?? {};
  const rivals = plan.readings.slice(1);
  const used = [
    ...Object.entries({ ...roles, ...plan.extras }),
    ...plan.context.map((index) => ['context', index] as const),
    ...(plan.labels ?? []).map((index) => ['label', index] as const),
  ].map(([role, index]) => `${nameAt(table, index)} as ${ROLE_WORDS[role] ?? role}`);
  used.unshift(...describeRanked(table, plan, opened.sample));
  const checks = [...new Set(rivals.flatMap((rival) => Object.values(rival.roles)))]
    .filter((index) => !Object.values(roles).includes(index))
    .map((index) => nameAt(table, index));
  const unless = plan.extras.neutral === undefined ? 'in every row' : 'unless the venue is neutral';
  return [
    used.length > 0 ? `read ${used.join(', ')}` : undefined,
    choices.homeAdvantage ? `side a is at home ${unless}` : undefined,
    ...table.notes,
    checks.length > 0 ? `the results agree with ${checks.join(' and ')}` : undefined,
    ...plan.setAside.map(
      (column) => `${nameAt(table, column)} was not used, as it does not say who won`,
    ),
    choices.columns.count === '' ? undefined : countHint(table, plan),
    plan.margins && choices.columns.margin === undefined
      ? describeMargins(table, plan.margins, choices.margins)
      : undefined,
    choices.columns.rater === undefined ? raterHint(table, plan) : undefined,
    numbers.note,
    choices.columns.time === '' ? undefined : dateHint(opened, plan),
  ];
}

export function describeItems(
  { table, idColumn, notes }: ItemsFile,
  label: Columns['label'],
  { terms, ids, incomplete }: DatasetState,
): (string | undefined)[] {
  const roles = [`${idColumn === '' ? 'the unnamed column' : describe(idColumn)} as id`];
  if (label) roles.push(`${[label].flat().map(describe).join(' and ')} as label`);
  const categories: string[] = [];
  for (const term of terms) {
    const source = describe(term.source);
    if (term.kind === 'category') {
      const levels = counted(term.levels.length + 1, 'level');
      categories.push(
        `${source} is a category with ${levels}; the reference is ${describe(term.reference)}`,
      );
    } else {
      roles.push(term.kind === 'log' ? `the log of ${source}` : `${source} as a ${term.kind}`);
    }
  }
  const unscored =
    incomplete &&
    `no score can be given to ${someItems(Array.from(incomplete, (item) => ids[item]))}, never compared and lacking a covariate`;
  return [`read ${roles.join(', ')}`, ...categories, ...notes, table.numbers.note, unscored];
}
