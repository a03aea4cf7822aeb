/* The results that stand, as CSV that `rank` reads again. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { csvLines } from '../report/csv.js';
import type { Entry, Fields, Store } from './store.js';

const COLUMNS = [
  ...['a', 'b', 'outcome', 'winner', 'loser', 'ranking', 'unplaced', 'margin', 'count', 'weight'],
  ...['time', 'category', 'rater', 'cluster', 'context'],
];

/** With `hasSides`, a winner and loser become a and b. Lists are JSON, and so are any fields of the sender's own. */
function cellsOf({ id, received, body }: Entry, hasSides: boolean): Fields {
  const { winner, loser, ...rest } = body;
  const fields = loser == null || !hasSides ? body : { ...rest, a: winner, b: loser, outcome: 1 };
  const given = Object.entries(fields).filter(([, value]) => value != null);
  const others = given.filter(([name]) => !COLUMNS.includes(name));
  const cells = given.filter(([name]) => COLUMNS.includes(name));
  if (others.length > 0) cells.push(['other', Object.fromEntries(others)]);
  const texts = cells.map(([name, value]): [string, unknown] => [
    name,
    typeof value === 'object' ? JSON.stringify(value) : value,
  ]);
  return { ...Object.fromEntries(texts), entry: id, received: new Date(received) };
}

async function* pages(store: Store, last: number): AsyncGenerator<Entry[]> {
  for (let after = 0; after < last; await nextTurn()) {
    const entries = store.entriesAfter(after);
    yield entries.filter(({ id, kind }) => kind === 'result' && id <= last);
    after = entries.at(-1)?.id ?? last;
  }
}

/** Only the columns that some result has. */
export async function* resultsCsv(store: Store): AsyncGenerator<string> {
  const last = store.lastId;
  const used = new Set<string>();
  for await (const page of pages(store, last))
    for (const entry of page) for (const name in cellsOf(entry, false)) used.add(name);
  // One file has one form of pair.
  const hasSides = used.has('a');
  if (hasSides) used.delete('loser');
  if (hasSides && !used.has('unplaced')) used.delete('winner');
  const columns = ['entry', 'received', ...[...COLUMNS, 'other'].filter((name) => used.has(name))];
  yield `${columns.join(',')}\n`;
  for await (const page of pages(store, last)) {
    const rows = page.map((entry) => ({ count: 1, weight: 1, ...cellsOf(entry, hasSides) }));
    const [, ...lines] = await csvLines(columns, rows);
    yield lines.map((line) => `${line}\n`).join('');
  }
}
