/* Pairs of sides, as people name them and as they are shown. */
import type { Column } from '../report/columns.js';
import type { Named } from '../report/digest.js';
import type { Directory } from './saved.js';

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
