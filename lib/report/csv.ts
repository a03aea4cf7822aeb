import { inert, timeText } from './text.js';

/** What spreadsheets would run as a formula. A plain negative number is harmless. */
const FORMULA = /^(?!-\d+(\.\d+)?$)\s*[=+\-@＝＋－＠]/;

/** Text as it was before CSV put a quote before it, to keep it from being run as a formula. */
export function undefused(text: string): string {
  return text.startsWith("'") && FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}

/** Numbers at full precision, and text that neither a spreadsheet nor a terminal will act on. */
export async function csvLines<Row extends object>(
  fields: string[],
  rows: Iterable<Row>,
  valueOf: (row: Row, field: string) => unknown = Reflect.get,
): Promise<Iterable<string>> {
  const { default: papa } = await import('papaparse');
  const cell = (value: unknown): unknown => {
    if (value instanceof Date) return timeText(value);
    return typeof value === 'string' ? inert(value) : value;
  };
  const line = (values: unknown[]): string =>
    papa.unparse([values.map(cell)], { escapeFormulae: FORMULA });
  return (function* (): Generator<string> {
    yield line(fields);
    for (const row of rows) yield line(fields.map((field) => valueOf(row, field)));
  })();
}
