/* The layout with a row for each entrant of an event. */
import { detach } from '../../../data/names/names.js';
import { CareRankError, describe } from '../../../support/errors.js';
import { keyOf, optionsFor } from '../../column-names.js';
import { type Cells, clean } from '../../table.js';
import { type CellReader, isEmpty } from '../cells.js';
import type { Setting } from '../layout.js';
import { numberIn, OUTCOME_WORDS } from '../pairs/outcomes.js';
import { BETWEEN_KEYS, describeEvent, type Event, howToPart } from './events.js';
import {
  type Clues,
  columnFor,
  columnsLike,
  ENTRANTS,
  NO_VOTE,
  type RankedLayout,
  type RankedRoles,
} from './layout.js';
import { finishReader } from './places.js';

const EVENTS = [
  /^(race|event|ballot|contest|ranking)id$/,
  /^(race|event|ballot|contest)(name|no|number)?$/,
  /^(heat|game|match|voter)(id)?$/,
];
/** A survey numbers its sets anew for each respondent. */
const SETS = /^(set|task|question|trial|block)(id|no|number)?$/;
const RESPONDENTS = /^(respondent|resp|participant|subject|person|user|rater|judge)(id)?$/;
const BEST_WORST_CODES =
  /^(choice|response|answer|value|score|result|code|selection|bws?|bestworst)$/;
const PLACES = [/^(finish(ing)?)?(position|place|pos)$/, /^(rank|finish|placing|placement)$/];
const EXTRAS = ['count', 'weight', 'cluster', 'time', 'category', 'rater'] as const;
const TEAMS = /^(team|side)(id|name|no|number)?$/;
const WINS = /^(win|won|iswinner|victory)$/;
const RESULTS = /^(result|outcome|winner)$/;

/** Of the columns named like items, the first that the items table knows, or else the first. */
function itemColumn({ columns, stated, sample, isListed }: Clues): number | undefined {
  if (stated.item) return stated.item[0];
  const named = columnsLike(columns, ...ENTRANTS);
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

function eventColumns(clues: Clues): number[] | undefined {
  const usual = columnFor('event', clues, ...EVENTS);
  const [set] = clues.stated.event ? [] : columnsLike(clues.columns, SETS);
  if (usual || set === undefined) return usual;
  return [...columnsLike(clues.columns, RESPONDENTS).slice(0, 1), set];
}

/** Other points must be named, since in golf or a time trial the lowest wins. */
function finishColumn(clues: Clues): RankedRoles | undefined {
  const { columns, stated, sample } = clues;
  if (stated.points?.length) return { points: stated.points };
  const place = columnFor('place', clues, ...PLACES);
  if (place) return { place };
  const coded = columnsLike(columns, BEST_WORST_CODES).filter((column) => {
    const codes = new Set(sample.map((row) => numberIn(row, column) || 0));
    codes.delete(0);
    return codes.size === 2 && codes.has(1) && codes.has(-1);
  });
  return coded.length === 1 && !stated.points ? { points: coded } : undefined;
}

/** A word such as won, L or draw, as a share of a win. */
function wordedResult(row: Cells, column: number): number | undefined {
  const key = keyOf(String(clean(row[column])));
  if (/^(draw|tie)$/.test(key)) return 0.5;
  return /^\d/.test(key) ? undefined : OUTCOME_WORDS.get(key);
}

/** A column that says whether a player's team won. Numbers under "result" could as well be places. */
function winColumn({ columns, sample }: Clues): RankedRoles | undefined {
  const isWorded = (column: number): boolean =>
    sample.every((row) => wordedResult(row, column) !== undefined);
  const [found] = [
    ...columnsLike(columns, WINS),
    ...columnsLike(columns, RESULTS).filter(isWorded),
  ];
  return found === undefined ? undefined : { points: [found] };
}

/** Drivers have teams too, so one is guessed only where team-mates always finish together. */
function teamColumn(clues: Clues, event: number[], finish: RankedRoles): number[] | undefined {
  const team = columnFor('team', clues, TEAMS);
  if (!team || clues.stated.team) return team;
  const [result] = finish.place ?? finish.points ?? [];
  const rows = clues.sample.filter((row) => !isEmpty(row[team[0]]));
  const countOf = (keys: number[]): number =>
    new Set(rows.map((row) => keys.map((key) => String(row[key])).join(BETWEEN_KEYS))).size;
  const teams = countOf([...event, ...team]);
  const isSo = 3 * teams <= 2 * clues.sample.length && rows.length === clues.sample.length;
  return isSo && teams > countOf(event) && teams === countOf([...event, ...team, result])
    ? team
    : undefined;
}

function joinTeam(event: Event, name: string, id: string, place: number, { cells }: Setting): void {
  event.teams ??= new Map();
  const team = event.teams.get(name) ?? { players: [], place };
  event.teams.set(detach(name), team);
  team.players.push(detach(id));
  if (team.place === place) return;
  throw new CareRankError(
    'INVALID_VALUE',
    `${cells.place()}: the players of team ${describe(name)} differ in their result in ` +
      `${describeEvent(event)}, but a team has only one. ${howToPart(event)}`,
  );
}

function checkSameExtras(event: Event, fresh: Event, { cells }: Setting): void {
  const role = EXTRAS.find((one) => event[one] !== fresh[one]);
  if (role === undefined) return;
  // Without its times, an event held twice would be fused unseen.
  const unmeant =
    role === 'time' ? '' : ` If that column is not meant, set ${optionsFor(role)} to "".`;
  throw new CareRankError(
    'INVALID_VALUE',
    `${cells.place()}: the rows of ${describeEvent(event)} differ in their ${role}, but a ranking ` +
      `has only one. ${howToPart(event)}${unmeant}`,
  );
}

export const rowPerEntrant: RankedLayout = {
  options: `${optionsFor('event', 'item')} with ${optionsFor('place')} if lower is better or ${optionsFor('points')} if higher is`,
  find(clues) {
    const event = eventColumns(clues);
    const placed = finishColumn(clues);
    const finish = placed ?? winColumn(clues);
    const item = itemColumn(clues);
    if (!event || !finish || item === undefined) return undefined;
    if ([clues.stated.item ?? [], ...Object.values(finish)].some(({ length }) => length > 1))
      return undefined;
    const team = teamColumn(clues, event, finish);
    if (!placed && !team) return undefined;
    const label = labelColumn(clues, item);
    return { event, item: [item], ...(team && { team }), ...finish, ...(label && { label }) };
  },
  reader(roles, setting) {
    const { event: keys = [], item: [item] = [], team, label } = roles;
    const [result] = roles.place ?? roles.points ?? [];
    const { table, cells, sink, remarks, events } = setting;
    const keyNames = keys.map((key) => cells.names[key]);
    const readFinish = finishReader(roles, setting);
    const eventOf = (): Event => {
      const name = keys.map((key) => cells.id(key)).join(BETWEEN_KEYS);
      const fresh = sink.newEvent();
      const event = events.named(name, fresh);
      event.keys = keyNames;
      if (event.table !== table) event.isSplit = true;
      checkSameExtras(event, fresh, setting);
      return event;
    };
    const read = ({ row }: CellReader): void => {
      const id = cells.id(item);
      if (NO_VOTE.test(id)) return remarks.skip('with an undervote or overvote', cells.place);
      const share = team && roles.points ? wordedResult(row, result) : undefined;
      const finish = share === undefined ? readFinish(row, result) : -1 - share;
      if (finish === undefined) return remarks.skip('of an entrant that took no part', cells.place);
      if (label) sink.label(id, row[label[0]]);
      if (team) joinTeam(eventOf(), cells.id(team[0]), id, finish, setting);
      else events.enter(eventOf(), id, finish);
    };
    return { read };
  },
};
