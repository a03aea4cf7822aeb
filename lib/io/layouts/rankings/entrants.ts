/* The layout with a row for each entrant of an event. */
import { detach } from '../../../data/names/names.js';
import { CareRankError } from '../../../support/errors.js';
import { keyOf, nameAt, optionsFor } from '../../column-names.js';
import { type Cells, clean } from '../../table.js';
import type { Setting } from '../layout.js';
import { BETWEEN_KEYS, describeEvent, type Event, type EventExtras } from './events.js';
import { type Clues, columnFor, columnsLike, type RankedLayout } from './layout.js';
import { readPlace } from './places.js';

const EVENTS = [
  /^(race|event|ballot|contest|ranking)id$/,
  /^(race|event|ballot|contest)(name|no|number)?$/,
  /^(heat|game|match|voter)(id)?$/,
];
const ITEM_STEMS =
  'item driver player rider runner horse athlete candidate competitor entrant model team'.split(
    ' ',
  );
/** A driver goes before a team, and an id before a name. */
const ITEMS = [
  ...ITEM_STEMS.flatMap((stem) => [RegExp(`^${stem}id$`), RegExp(`^${stem}(name)?$`)]),
  /^name$/,
  /^id$/,
];
const PLACES = [/^(finish(ing)?)?(position|place|pos)$/, /^(rank|finish|placing|placement)$/];
const EXTRAS = ['count', 'weight', 'cluster', 'time'] as const;

/** Of the columns named like items, the first that the items table knows, or else the first. */
function itemColumn({ columns, stated, sample, isListed }: Clues): number | undefined {
  if (stated.item) return stated.item[0];
  const named = columnsLike(columns, ...ITEMS);
  const joins = (column: number): boolean =>
    2 * sample.filter((row) => isListed?.(String(clean(row[column])))).length > sample.length;
  return named.find(joins) ?? named[0];
}

/** The column such as driver_name beside driver_id. */
function labelColumn({ columns }: Clues, item: number): number[] | undefined {
  const stem = /^([a-z]+)id$/.exec(keyOf(columns[item]))?.[1];
  const found = stem ? columnsLike(columns, RegExp(`^${stem}(name)?$`)) : [];
  return found.length === 1 ? found : undefined;
}

function checkSameExtras(event: Event, extras: EventExtras, name: string, setting: Setting): void {
  const role = EXTRAS.find((one) => event[one] !== extras[one]);
  if (role === undefined) return;
  throw new CareRankError(
    'INVALID_VALUE',
    `${setting.cells.place()}: the rows of event ${describeEvent(name)} differ in their ${role}, but a ranking ` +
      `has only one. If that column is not meant, set ${optionsFor(role)} to "".`,
  );
}

export const rowPerEntrant: RankedLayout = {
  options: optionsFor('event', 'item', 'place'),
  find(clues) {
    const event = columnFor('event', clues, ...EVENTS);
    const place = columnFor('place', clues, ...PLACES);
    const item = itemColumn(clues);
    if (!event || !place || item === undefined) return undefined;
    const label = labelColumn(clues, item);
    return { event, item: [item], place, ...(label && { label }) };
  },
  reader({ event: keys = [], item: [item] = [], place: [place] = [], label }, setting) {
    const { table, cells, sink, remarks, events } = setting;
    const readExtras = (row: Cells): EventExtras => {
      const count = sink.readExtras(row);
      const { weight, cluster, time } = sink.comparison;
      return { count, weight, cluster, time };
    };
    const eventOf = (row: Cells): Event => {
      const name = keys.map((key) => cells.id(row, key)).join(BETWEEN_KEYS);
      const extras = readExtras(row);
      const event = events.named(name, () => ({
        ...extras,
        cluster: extras.cluster && detach(extras.cluster),
        table,
        line: cells.lines?.[cells.at],
        row: cells.index,
        size: 0,
        last: 0,
      }));
      checkSameExtras(event, extras, name, setting);
      return event;
    };
    const zero = `${table.name}: 0 in ${nameAt(table, place)} was taken as the best place. If it means none, write DNF.`;
    const read = (row: Cells): void => {
      const id = cells.id(row, item);
      const finish = readPlace(row, place, setting);
      if (finish === undefined) return remarks.skip('of an entrant that took no part', cells.place);
      if (finish === 0) remarks.doubt(zero);
      if (label) sink.label(id, row[label[0]]);
      events.enter(eventOf(row), id, finish);
    };
    return { read };
  },
};
