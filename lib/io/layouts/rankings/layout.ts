/* What a layout of rankings is. To add one, write a RankedLayout and list it in layouts.ts. */
import type { Columns } from '../../../data/input.js';
import { keyOf } from '../../column-names.js';
import type { Cells } from '../../table.js';
import type { Reader, Setting } from '../layout.js';

/** How a description words each role. */
export const RANKED_WORDS = {
  event: 'event',
  item: 'item',
  place: 'place',
  ranking: 'ranking',
  unplaced: 'unplaced',
  shown: 'the set shown',
  best: 'best',
  worst: 'worst',
} satisfies Partial<Record<keyof Columns, string>>;

export type RankedRole = keyof typeof RANKED_WORDS;

export const RANKED_ROLES = Object.keys(RANKED_WORDS) as RankedRole[];

/** The columns of each role. */
export type RankedRoles = Partial<Record<RankedRole | 'winner' | 'label', number[]>>;

/** What a layout is found by. */
export interface Clues {
  /** Those that have another use are blank. */
  columns: readonly string[];
  stated: RankedRoles;
  sample: Cells[];
  /** Where there is an items table. */
  isListed?: (id: string) => boolean;
}

export interface RankedLayout {
  /** How to ask for the layout, in the message that lists them all. */
  options: string;
  find(clues: Clues): RankedRoles | undefined;
  reader(roles: RankedRoles, setting: Setting): Reader;
}

export interface RankedReading {
  layout: RankedLayout;
  roles: RankedRoles;
}

/** The columns whose keys match, those of an earlier pattern first. */
export function columnsLike(columns: readonly string[], ...patterns: RegExp[]): number[] {
  const keys = columns.map((name) => keyOf(name.slice(0, 200)));
  return patterns.flatMap((pattern) => [...keys.keys()].filter((k) => pattern.test(keys[k])));
}

/** The stated columns of a role, or else the first with a usual name. */
export function columnFor(
  role: keyof RankedRoles,
  { columns, stated }: Clues,
  ...patterns: RegExp[]
): number[] | undefined {
  const found = stated[role] ?? columnsLike(columns, ...patterns).slice(0, 1);
  return found.length > 0 ? found : undefined;
}

/** Columns such as rank1, rank2 and rank3, in the order of their numbers. `stem` matches "rank". */
export function numberedColumns(columns: readonly string[], stem: RegExp): number[] {
  const numbered = columns.flatMap((name, column) => {
    const [, before, digits, after] =
      /^(\D*)(\d+)(?:st|nd|rd|th)?(\D*)$/.exec(keyOf(name.slice(0, 200))) ?? [];
    const isMatch = digits !== undefined && stem.test(before + after);
    return isMatch ? [{ column, number: Number(digits), stem: before + after }] : [];
  });
  const isOneSeries = new Set(numbered.map((one) => one.stem)).size === 1;
  if (!isOneSeries || numbered.length < 2) return [];
  return numbered.sort((one, other) => one.number - other.number).map(({ column }) => column);
}
