/* Pairs of sides: as people name them, as a table lists them, and as they are shown. */
import { toBoolean, toId } from '../data/values.js';
import { clean } from '../io/cells.js';
import { findPairs, SIDE_MARKERS } from '../io/column-groups.js';
import * as names from '../io/column-names.js';
import { type Expectation, type Header, placeIn, rowsOf } from '../io/table.js';
import type { Column } from '../report/columns.js';
import { undefused } from '../report/csv.js';
import type { Named } from '../report/digest.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import type { FileJob } from './input.js';
import { withFile } from './items-file.js';
import type { Directory } from './saved.js';

export type PairsJob = FileJob & { a?: string; b?: string };

/** An item, or a team under the name that was typed for it. */
export type Side = Named & { team?: string[] };

export interface Matchup {
  a: Side;
  b: Side;
  context: Record<string, number>;
}

export const playersOf = ({ id, team }: Side): string[] => team ?? [id];

/** "Ann+Bo" is a team, unless an item has that very name. */
export function sideNamed(name: string, directory: Directory, place = ''): Side {
  if (directory.find(name, place) !== undefined || !/\S\s*\+\s*[^+\s]/.test(name))
    return directory.require(name, place);
  return { id: name, team: name.split('+').map((player) => directory.require(player, place).id) };
}

export function labelsOf(a: Named, b: Named): { labelA?: string; labelB?: string } {
  return { ...(a.label && { labelA: a.label }), ...(b.label && { labelB: b.label }) };
}

export const SIDE_COLUMNS: Column<{ a: string; b: string } & ReturnType<typeof labelsOf>>[] = [
  { title: 'A', cell: (row) => row.labelA ?? row.a, kind: 'label' },
  { title: 'B', cell: (row) => row.labelB ?? row.b, kind: 'label' },
];

function sidesIn(header: Header, given: string[]): number[] {
  if (given.length > 0) return given.map((name) => names.requireColumn(header, name));
  const pairs = findPairs(header.columns, SIDE_MARKERS);
  if (pairs.length === 1) return [pairs[0].first, pairs[0].second];
  // The command's own CSV has labelA and labelB beside its sides.
  const own = ['a', 'b'].map((name) => header.columns.indexOf(name));
  if (!own.includes(-1)) return own;
  const columns = listSome(header.columns, 30);
  const message = `${header.name}: cannot tell the two sides among ${columns}. Set --a and --b.`;
  throw new CareRankError('UNKNOWN_LAYOUT', message);
}

function expectPairs(given: string[]): Expectation {
  const arePositions =
    given.length > 0 && given.every((name) => names.positionOf(name) !== undefined);
  return {
    names: given,
    header: arePositions ? 'perhaps' : true,
    isHeader: (cells) =>
      given.length > 0
        ? names.columnsWithKey(cells, given.map(names.keyOf)).length > 1
        : findPairs(cells, SIDE_MARKERS).length > 0,
    select: ({ columns }) => columns.keys(),
  };
}

/** A row's own context columns, and its `neutral` column, take precedence over the `usual` context. */
export function readMatchups(
  path: string,
  directory: Directory,
  job: PairsJob,
  usual: Matchup['context'] = {},
): Promise<Matchup[]> {
  const given = job.a && job.b ? [job.a, job.b] : [];
  const contextNames = Object.keys(usual);
  return withFile(path, expectPairs(given), job, async ({ table, numbers, batches }) => {
    const sides = sidesIn(table, given);
    const [first, second] = sides.map((side) => describe(table.columns[side]));
    job.terminal.note(`${table.name}: read ${first} as side a, ${second} as side b.`);
    const matchups: Matchup[] = [];
    for await (const batch of batches) {
      const rows = rowsOf(batch);
      // A side may be called "home", like the context.
      const others = table.columns.map((name, k) => (sides.includes(k) ? '' : name));
      const [neutral, ...columns] = ['neutral', ...contextNames].map(
        (name) => names.findColumn({ name: table.name, columns: others }, name) ?? -1,
      );
      for (const row of rows) for (const column of columns) numbers.learn(row[column]);
      rows.forEach((row, at) => {
        const place = (column?: string): string =>
          placeIn(table, batch.line(at), matchups.length, column);
        const [a, b] = sides.map((side) => {
          const name = toId(clean(row[side]), place, table.columns[side]);
          const where = `${place(table.columns[side])}: `;
          return sideNamed(directory.find(name, where) ?? undefused(name), directory, where);
        });
        const context = { ...usual };
        if (context.home && toBoolean(clean(row[neutral]) || false, place, 'neutral'))
          context.home = 0;
        contextNames.forEach((name, k) => {
          const cell = clean(row[columns[k]]) ?? '';
          if (cell !== '') context[name] = numbers.read(cell, place, name);
        });
        matchups.push({ a, b, context });
      });
    }
    return matchups;
  });
}
