/* An effect that the product does not have: a level for each league, which an id names before a slash. */
import { addColumns, eachAlone, forEachMember, KeyTable } from '../../lib/effects/columns.js';
import type { Effect } from '../../lib/effects/effect.js';
import { SHARED } from '../../lib/engine/engine.js';

const leagueOf = (id: string): number => Number(id.split('/')[0]);

export const leagues: Effect = {
  name: 'leagues',

  request: ({ data }) => (data.ids.every((id) => /^\d+\//.test(id)) ? { settings: {} } : undefined),

  // A side's score gains the level of each member's league, which no one item owns.
  lay: (layout, _request, { data, task }) =>
    addColumns(layout, task, (node, add) =>
      forEachMember(layout, node, (item, share) => add(SHARED, leagueOf(data.ids[item]), share)),
    ),

  // The levels are independent, with a standard deviation that is learnt.
  async blocks(own) {
    const deviation = { start: 1, least: 0.01, most: 10, usual: 2 };
    return [{ name: 'level', terms: eachAlone(own), deviation }];
  },

  *reader(own, _posterior, { ids }) {
    const table = yield* KeyTable.of(own);
    return (item, _view, reading) =>
      reading.add(own.first + table.find(SHARED, leagueOf(ids[item])), 1);
  },
};
