/* The layout with a row for each entrant of an event. */
import { isEmpty, mostly, numberOf, textOf } from '../../cells.js';
import { columnsLike, keyOf } from '../../column-names.js';
import { OUTCOME_WORDS } from '../pairs/outcomes.js';
import type { RankedRoles } from '../roles.js';
import type { Reader, Setting } from '../setting.js';
import { type Clues, columnFor, ENTRANTS, NO_VOTE, present } from './clues.js';
import { BETWEEN_KEYS } from './events.js';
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
const TEAMS = /^(team|side)(id|name|no|number)?$/;
const WINS = /^(win|won|iswinner|victory)$/;
const RESULTS = /^(result|outcome|winner)$/;

/** Of the columns named like items, the first that the items table knows, or else the first. */
function itemColumn({ columns, sample, isListed }: Clues): number[] {
  const named = columnsLike(columns, ...ENTRANTS);
  const listed = named.filter((k) => mostly(sample, (row) => isListed?.(textOf(row[k]))));
  return [...listed, ...named].slice(0, 1);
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
    const codes = new Set(sample.map((row) => numberOf(row[column]) || 0));
    codes.delete(0);
    return codes.size === 2 && codes.has(1) && codes.has(-1);
  });
  return coded.length === 1 && !stated.points ? { points: coded } : undefined;
}

/** A word such as won, L or draw, as a share of a win. */
function wordedResult(cell: unknown): number | undefined {
  const key = keyOf(textOf(cell));
  if (/^(draw|tie)$/.test(key)) return 0.5;
  return /^\d/.test(key) ? undefined : OUTCOME_WORDS.get(key);
}

/** A column that says whether a player's team won. Numbers under "result" could as well be places. */
function winColumn({ columns, sample }: Clues): RankedRoles | undefined {
  const isWorded = (k: number): boolean =>
    sample.every((row) => wordedResult(row[k]) !== undefined);
  const found = [...columnsLike(columns, WINS), ...columnsLike(columns, RESULTS).filter(isWorded)];
  return found.length > 0 ? { points: [found[0]] } : undefined;
}

/** Drivers have teams too, so one is guessed only where team-mates always finish together. */
function teamColumn(clues: Clues, event: number[], result: number): number[] | undefined {
  const { stated, sample } = clues;
  const team = columnFor('team', clues, TEAMS);
  if (!team || stated.team) return team;
  const countOf = (keys: number[]): number =>
    new Set(sample.map((row) => keys.map((key) => String(row[key])).join(BETWEEN_KEYS))).size;
  const teams = countOf([...event, ...team]);
  const areShared = 3 * teams <= 2 * sample.length && !sample.some((row) => isEmpty(row[team[0]]));
  const finishTogether = teams === countOf([...event, ...team, result]);
  return areShared && finishTogether && teams > countOf(event) ? team : undefined;
}

export function findEntrants(clues: Clues): RankedRoles | undefined {
  const event = eventColumns(clues);
  const placed = finishColumn(clues);
  const finish = placed ?? winColumn(clues);
  const item = clues.stated.item ?? itemColumn(clues);
  const results = finish?.place ?? finish?.points;
  if (!event || item.length !== 1 || results?.length !== 1) return undefined;
  const team = teamColumn(clues, event, results[0]);
  if (!placed && !team) return undefined;
  return present({ event, item, team, ...finish, label: labelColumn(clues, item[0]) });
}

export function entrantReader(roles: RankedRoles, setting: Setting): Reader {
  const { event: keys = [], item: [item] = [], team, label } = roles;
  const [result] = roles.place ?? roles.points ?? [];
  const { cells, sink, remarks, events } = setting;
  const readFinish = finishReader(roles, setting);
  return () => {
    const id = cells.id(item);
    if (NO_VOTE.test(id)) return remarks.skip('with an undervote or overvote', cells.place);
    const share = team && roles.points ? wordedResult(cells.cell(result)) : undefined;
    const finish = share === undefined ? readFinish(result) : -1 - share;
    if (finish === undefined) return remarks.skip('of an entrant that took no part', cells.place);
    if (label) sink.label(id, cells.cell(label[0]));
    const event = events.named(keys, sink.readExtras(), cells);
    if (team) events.enterPlayer(event, cells.id(team[0]), id, finish, cells.place);
    else events.enter(event, id, finish);
  };
}
