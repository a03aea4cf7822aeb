import type { Columns } from '../data/input.js';
import type { DatasetState } from '../data/state.js';
import { someItems } from '../data/warnings.js';
import { counted, describe } from '../support/errors.js';
import { textOf } from './cells.js';
import { columnsLike, columnsWithKey, nameAt, namesAt, optionsFor } from './column-names.js';
import type { ItemsFile } from './items-file.js';
import { holdsList } from './layouts/rankings/lists.js';
import { columnsOf, isMatrix, wordFor } from './layouts/roles.js';
import type { Setting } from './layouts/setting.js';

const COUNT_NAME = /^(n|freq|frequency|votes|voters|ballots|times|(n|num)(votes|voters))$/;
const RATER_NAME =
  /^(rater|judge|annotator|worker|voter|reviewer|evaluator|assessor|labell?er|respondent|participant|user)(id|name)?$/;
const DATE_NAME =
  /^(match|game|event|tourney|utc)?(date|datetime|timestamp|tstamp)$|^(created|played)(at|on)$/;
const DATE_TEXT = /^\d{4}([-/.])\d\d?\1\d\d?(?!\d)|^\d\d?([-/.])\d\d?\2(\d\d|\d{4})(?![\d.])/;
const ADVICE = {
  count: 'seems to say how often a row happened; to count each more than once',
  rater: 'seems to say who judged; to keep careless or partisan raters from swaying the board',
  time: 'seems to hold dates; to let scores change over time',
};

/** Points out columns that would change the model, and so are not used unasked. */
function hints({ table, sample, plan, choices }: Setting): string[] {
  const { pairs, ranked, extras, context } = plan;
  const { columns } = table;
  const used = [...columnsOf(...pairs, ranked, extras), ...context];
  // PGN has a Date even where none is known.
  const isFree = (k: number): boolean =>
    !used.includes(k) && !sample.every((row) => /^(\?|$)/.test(String(row[k])));
  const likely = {
    count:
      pairs.at(0)?.winsA !== undefined || ranked?.event ? [] : columnsLike(columns, COUNT_NAME),
    rater: columnsLike(columns, RATER_NAME),
    time: [
      ...columnsLike(columns, DATE_NAME),
      ...[...columns.keys()].filter((k) => DATE_TEXT.test(textOf(sample[0][k]))),
      // Parquet's unused columns are not decoded.
      ...columnsWithKey(columns, ['time']).filter((k) => sample[0][k] === undefined),
    ],
  };
  return (['count', 'rater', 'time'] as const).flatMap((role) => {
    const column = likely[role].find(isFree);
    if (column === undefined || role in extras || choices.columns[role] === '') return [];
    return `${nameAt(table, column)} ${ADVICE[role]}, give it as ${optionsFor(role)}`;
  });
}

export function describeComparisons(setting: Setting): (string | undefined)[] {
  const { table, sample, plan, choices, cells } = setting;
  const { pairs, ranked = {}, extras, context, labels, margins, setAside } = plan;
  const hasRankings = pairs.length === 0 || sample.some((row) => holdsList(row, ranked));
  const others = { ...extras, context, ...(labels && { label: labels }) };
  const roles = { ...(hasRankings && ranked), ...pairs.at(0), ...others };
  const used = Object.entries(roles).flatMap(([role, columns = []]) => {
    const names = namesAt(table, [columns].flat(), ', ');
    return names ? `${names} as ${wordFor(role)}` : [];
  });
  const checks = [...new Set(columnsOf(...pairs))].slice(columnsOf(pairs[0]).length);
  const unless = extras.neutral === undefined ? 'in every row' : 'unless the venue is neutral';
  const scores = choices.columns.margin === undefined && margins && namesAt(table, margins.columns);
  const ofMargins = choices.margins
    ? `margins come from ${scores}; a win without one counts as an average win`
    : `only who won counts; to use the margins in ${scores} too, set margins (--margins)`;
  return [
    used.length > 0 ? `read ${used.join(', ')}` : undefined,
    choices.homeAdvantage ? `side a is at home ${unless}` : undefined,
    ...table.notes,
    checks.length > 0 ? `the results agree with ${namesAt(table, checks)}` : undefined,
    ...setAside.map((k) => `${nameAt(table, k)} was not used, as it does not say who won`),
    scores ? ofMargins : undefined,
    cells.numbers.note,
    ...(pairs.some(isMatrix) ? [] : hints(setting)),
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
