import { columnsWithKey, keyOf, nameAt, optionsFor } from './column-names.js';
import type { OpenTable } from './formats/open-table.js';
import type { Plan } from './layouts/plan.js';
import { clean } from './table.js';

const DATE_NAME =
  /^(match|game|event|tourney|utc)?(date|datetime|timestamp|tstamp)$|^(created|played)(at|on)$/;
const DATE_TEXT = /^\d{4}([-/.])\d\d?\1\d\d?(?!\d)|^\d\d?([-/.])\d\d?\2(\d\d|\d{4})(?![\d.])/;

/** Says how to use a column of dates that was not asked for. Goes by its name, or its first value. */
export function dateHint(
  { table, sample }: OpenTable,
  { readings, ranked, extras, context }: Plan,
): string | undefined {
  const used = [
    ...readings.flatMap(({ roles }) => Object.values(roles)),
    ...Object.values(ranked?.roles ?? {}).flat(),
    ...Object.values(extras),
    ...context,
  ];
  const isMatrix = used.length === 0;
  if (extras.time !== undefined || isMatrix) return undefined;
  // PGN has a Date even where none is known.
  const isBlank = (k: number): boolean => sample.every((row) => /^(\?|$)/.test(String(row[k])));
  const unused = [...table.columns.keys()].filter((k) => !used.includes(k) && !isBlank(k));
  const column =
    unused.find((k) => DATE_NAME.test(keyOf(table.columns[k]))) ??
    unused.find((k) => DATE_TEXT.test(String(clean(sample[0][k])))) ??
    // Parquet's unused columns are not decoded.
    columnsWithKey(table.columns, ['time']).find(
      (k) => !used.includes(k) && sample[0][k] === undefined,
    );
  if (column === undefined) return undefined;
  return `${nameAt(table, column)} seems to hold dates; to let scores change over time, give it as ${optionsFor('time')}`;
}
