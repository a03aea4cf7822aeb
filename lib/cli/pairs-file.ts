import { toBoolean, toId } from '../data/values.js';
import { clean } from '../io/cells.js';
import {
  columnsWithKey,
  findColumn,
  findPairs,
  keyOf,
  positionOf,
  requireColumn,
  SIDE_MARKERS,
} from '../io/column-names.js';
import type { OpenTable } from '../io/formats/open-table.js';
import { type Expectation, type Header, placeIn, rowsOf } from '../io/table.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { undefused } from '../report/csv.js';
import { withFile } from './input.js';
import { contextFromFlags, type Matchup, type MatchupFlags, sideNamed } from './matchups.js';
import type { Names } from './saved.js';
import type { Terminal } from './terminal.js';

function sidesIn(header: Header, { a, b }: MatchupFlags): number[] {
  if (a && b) return [requireColumn(header, a), requireColumn(header, b)];
  const pairs = findPairs(header.columns, SIDE_MARKERS);
  if (pairs.length === 1) return [pairs[0].first, pairs[0].second];
  // The command's own CSV has labelA and labelB beside its sides.
  const own = ['a', 'b'].map((name) => header.columns.indexOf(name));
  if (!own.includes(-1)) return own;
  const columns = listSome(header.columns, 30);
  const message = `${header.name}: cannot tell the two sides among ${columns}. Set --a and --b.`;
  throw new CareRankError('UNKNOWN_LAYOUT', message);
}

function expectPairs({ a, b }: MatchupFlags): Expectation {
  const names = a && b ? [a, b] : [];
  return {
    names,
    header: a && b && names.every((name) => positionOf(name) !== undefined) ? 'perhaps' : true,
    isHeader: (cells) =>
      a && b
        ? columnsWithKey(cells, [a, b].map(keyOf)).length > 1
        : findPairs(cells, SIDE_MARKERS).length > 0,
    select: ({ columns }) => columns.keys(),
  };
}

async function matchupsIn(
  { table, numbers, batches }: OpenTable,
  sides: number[],
  saved: Names,
  defaults: Matchup['context'],
): Promise<Matchup[]> {
  const { directory, model } = saved;
  const matchups: Matchup[] = [];
  for await (const batch of batches) {
    const rows = rowsOf(batch);
    // A side may be called "home", like the context.
    const others = {
      name: table.name,
      columns: table.columns.map((name, k) => (sides.includes(k) ? '' : name)),
    };
    const [neutral, ...columns] = ['neutral', ...model.contextNames].map(
      (name) => findColumn(others, name) ?? -1,
    );
    for (const row of rows) for (const column of columns) numbers.learn(row[column]);
    rows.forEach((row, at) => {
      const place = (column?: string): string =>
        placeIn(table, batch.line(at), matchups.length, column);
      const [a, b] = sides.map((side) => {
        const name = toId(clean(row[side]), place, table.columns[side]);
        const where = `${place(table.columns[side])}: `;
        return sideNamed(directory.find(name, where) ?? undefused(name), saved, where);
      });
      const context = { ...defaults };
      if (context.home && toBoolean(clean(row[neutral]) || false, place, 'neutral'))
        context.home = 0;
      model.contextNames.forEach((name, k) => {
        const cell = clean(row[columns[k]]) ?? '';
        if (cell !== '') context[name] = numbers.read(cell, place, name);
      });
      matchups.push({ a, b, context });
    });
  }
  return matchups;
}

/** A row's own context columns, and its `neutral` column, take precedence over the flags. */
export function readMatchups(
  path: string,
  saved: Names,
  flags: MatchupFlags,
  terminal: Terminal,
  { mayBeEmpty = false } = {},
): Promise<Matchup[]> {
  return withFile(path, expectPairs(flags), flags, terminal, async (opened) => {
    const { table } = opened;
    const sides = sidesIn(table, flags);
    const [a, b] = sides.map((side) => describe(table.columns[side]));
    terminal.note(`${table.name}: read ${a} as side a, ${b} as side b.`);
    const matchups = await matchupsIn(opened, sides, saved, contextFromFlags(saved, flags));
    if (matchups.length > 0 || mayBeEmpty) return matchups;
    throw new CareRankError('EMPTY_FILE', `${table.name} has no rows.`);
  });
}
