/* A team's score is the sum of its members'. Where sides differ in size, each player also adds a constant. */
import { hasTeams, sizeOf, type DatasetState, type Sides } from '../data/state.js';
import { SHARED } from '../engine/engine.js';
import { stateOf, type Posterior } from '../fitted/fit-state.js';
import { counted } from '../support/errors.js';
import { hash } from '../support/hash.js';
import { addColumns, eachAlone } from './columns.js';
import type { Effect } from './effect.js';

/** Of the constant, in log-odds: loose, but finite where the larger side always wins. */
const DEVIATION = 2;
const GROUPS_SHOWN = 3;

function hasUnequalGames({ graph: { first, second, rankings }, members }: Sides): boolean {
  const differ = (a: number, b: number): boolean => sizeOf(members, a) !== sizeOf(members, b);
  if (first.some((side, record) => differ(side, second[record]))) return true;
  if (!rankings) return false;
  const { offsets, items, count } = rankings;
  return count.some((_, r) =>
    items.subarray(offsets[r], offsets[r + 1]).some((side) => differ(side, items[offsets[r]])),
  );
}

/** What one more player is worth beside their own score. Nothing if sides never differed in size. */
export function worthOfPlayer(posterior: Posterior | undefined): number | undefined {
  const own = stateOf(posterior, 'teams');
  return own?.item.length ? posterior?.means[own.first] : undefined;
}

/** The groups of players who are on the very same sides, so that results show only their sum. */
export function inseparables({ ids, sides }: DatasetState): number[][] {
  if (!sides || !hasTeams(sides)) return [];
  const { rows, offsets, columns } = sides.members;
  // Two sums of hashes, of which 53 bits stand for a player's set of sides.
  const [low, high] = [new Uint32Array(ids.length), new Uint32Array(ids.length)];
  for (let side = 0; side < rows; side++) {
    const [one, other] = [hash(1, side), hash(2, side)];
    for (let at = offsets[side]; at < offsets[side + 1]; at++) {
      low[columns[at]] += one;
      high[columns[at]] += other;
    }
  }
  const groups = new Map<number, number[]>();
  for (let item = 0; item < ids.length; item++) {
    const key = (high[item] >>> 11) * 2 ** 32 + low[item];
    if (groups.has(key)) groups.get(key)?.push(item);
    else if (key > 0) groups.set(key, [item]);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}

export const teams: Effect = {
  name: 'teams',

  request: ({ data: { sides } }) =>
    sides && hasTeams(sides) ? { settings: { isUnequal: hasUnequalGames(sides) } } : undefined,

  async lay(layout, { settings }, { data, task }) {
    if (!settings.isUnequal || !data.sides) return { layout };
    const { members } = data.sides;
    // Only differences count, and a centred column keeps the constant's variance out of each side's.
    const usual = members.columns.length / members.rows;
    return addColumns(layout, task, (node, add) =>
      add(SHARED, 0, sizeOf(members, layout.side?.[node] ?? node) - usual),
    );
  },

  blocks: async (own) =>
    own.item.length > 0 ? [{ name: 'size', terms: eachAlone(own), deviation: DEVIATION }] : [],

  warnings({ data }) {
    const { wins, losses } = data.survey;
    const gamesOf = ([item]: number[]): number => wins[item] + losses[item];
    const groups = inseparables(data)
      .filter((group) => gamesOf(group) > 0)
      .sort((one, other) => gamesOf(other) - gamesOf(one))
      .map((group) => group.map((item) => data.ids[item]));
    if (groups.length === 0) return [];
    const ids = groups.flat();
    const shown = groups.slice(0, GROUPS_SHOWN).map((group) => group.join(' and '));
    if (groups.length > GROUPS_SHOWN) shown.push(`and ${groups.length - GROUPS_SHOWN} more groups`);
    const message =
      `${counted(ids.length, 'player')} never played without a certain team-mate, nor that one without ` +
      `them (${shown.join('; ')}). The results cannot tell such players apart, so their intervals stay wide.`;
    return [{ code: 'ALWAYS_TOGETHER', message, ids }];
  },
};
