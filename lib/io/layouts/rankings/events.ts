import { detach, Registry } from '../../../data/names/names.js';
import { lookAlikes } from '../../../data/names/near-names.js';
import { Growing } from '../../../data/rankings/growing.js';
import { checkLength, Lineup, NO_PLACE } from '../../../data/rankings/lineup.js';
import { blankComparison, type Collector, type Comparison } from '../../../data/rows/collector.js';
import { type Entrant, toEntrant } from '../../../data/sides/teams.js';
import { type Place, toId } from '../../../data/values.js';
import type { Control } from '../../../support/control.js';
import { CareRankError, describe, listSome } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import { checkLimit } from '../../../support/options.js';
import { optionsFor } from '../../column-names.js';
import type { Cursor } from '../../columns/cursor.js';
import { placeIn, type Table } from '../../table.js';
import type { TeamReader } from '../../teams.js';
import type { Remarks } from '../remarks.js';

/** Joins the cells that together name an event. No text file has this character. */
export const BETWEEN_KEYS = '\0';

/** The column, there on request, that holds the name of each row's file. */
export const FILE_COLUMN = '@file';

/** What all the rows of an event must agree on. */
const SHARED = ['count', 'weight', 'cluster', 'time', 'category', 'rater'] as const;

interface Event {
  shared: Pick<Comparison, (typeof SHARED)[number]>;
  /** Where it has a row for each entrant: its name, and the columns that give it. */
  name?: string;
  keys?: number[];
  /** Whether some of its rows are in another file than the first. */
  isSplit?: boolean;
  /** With a row for each player: the teams by name. The event then has no entries. */
  teams?: Map<string, { players: string[]; place: number }>;
  /** Where its first row is. */
  table: Table;
  line: number | undefined;
  row: number;
  size: number;
  /** The entry of its latest entrant. */
  last: number;
}

function describeEvent({ name = '' }: Event): string {
  return `event ${listSome(name.split(BETWEEN_KEYS))}`;
}

/** Advice for where two events may have been taken for one. */
function howToPart({ isSplit, table, keys = [] }: Event): string {
  const names = [FILE_COLUMN, ...keys.map((key) => table.columns[key])];
  const option = optionsFor('event');
  return isSplit
    ? `Its rows are in several files. If those are different events, set ${option} to ${describe(names.join())}.`
    : `If two events share this name, add a column that tells them apart to ${option}.`;
}

function disagreement(event: Event, place: Place, who: string, what: string): Error {
  // Without its times, an event held twice would be fused unseen.
  const mayBeUnmeant = what !== 'time' && what !== 'result';
  const hint = mayBeUnmeant ? ` If that column is not meant, set ${optionsFor(what)} to "".` : '';
  const problem = `${who} differ in their ${what} in ${describeEvent(event)}, but must agree`;
  return new CareRankError('INVALID_VALUE', `${place()}: ${problem}. ${howToPart(event)}${hint}`);
}

/** Keeping the better place, as `usual` advises, is only for repeats too few to be a second event. */
function ofRepeats(event: Event, entrants: Entrant[], where: string, usual: string): string {
  const ids = entrants.slice(0, event.size).map(String).sort();
  const repeated = ids.filter((id, k) => id === ids[k - 1]);
  const isFused = event.isSplit || (repeated.length > 1 && 3 * repeated.length >= ids.length);
  const problem = isFused ? `${where} has ${listSome(repeated)} more than once.` : usual;
  return `${problem} ${howToPart(event)}`;
}

/** Whether no place is taken twice. Points, which are held below 0, show nothing. */
function isOneOrder({ places, length }: Lineup<Entrant>): boolean {
  const taken = places.slice(0, length).filter((place) => place !== NO_PLACE);
  return new Set(taken).size === taken.length && taken.every((place) => place >= 0);
}

/** Holds entrants until every file is read, since the rows of one event may be far apart. */
export class Events {
  readonly #names = new Registry('events', LIMITS.events);
  readonly #events: Event[] = [];
  readonly #byName: Event[] = [];
  readonly #ids = new Registry('items', LIMITS.items);
  /** Per entry. The entrants of an event are a chain, from the last back. */
  readonly #item = new Growing(Uint32Array);
  readonly #place = new Growing(Float64Array);
  readonly #previous = new Growing(Uint32Array);

  /** With `addsUnlisted`, every ranking is held, since only the end shows whom it leaves out. */
  constructor(
    readonly collector: Collector,
    readonly addsUnlisted: boolean,
    readonly teamIn: TeamReader,
  ) {}

  /** A ranking that is all in the current row. */
  addWhole(lineup: Lineup<Entrant>, extras: Comparison, cells: Cursor): void {
    if (!this.addsUnlisted) return this.#pass(lineup, extras, cells.place);
    const event = this.#open(extras, cells);
    for (let k = 0; k < lineup.length; k++) {
      const id = lineup.entrants[k];
      this.enter(event, typeof id === 'string' ? id : JSON.stringify(id), lineup.places[k]);
    }
  }

  /** The event that the current row names in the `keys` columns. */
  named(keys: number[], extras: Comparison, cells: Cursor): Event {
    const index = this.#names.intern(keys.map((key) => cells.id(key)).join(BETWEEN_KEYS));
    this.#byName[index] ??= this.#open(extras, cells, this.#names.nameAt(index), keys);
    const event = this.#byName[index];
    if (event.table !== cells.table) event.isSplit = true;
    const role = SHARED.find((one) => event.shared[one] !== extras[one]);
    if (role === undefined) return event;
    throw disagreement(event, cells.place, 'the rows', role);
  }

  enterPlayer(event: Event, name: string, id: string, finish: number, place: Place): void {
    event.teams ??= new Map();
    const team = event.teams.get(name) ?? { players: [], place: finish };
    event.teams.set(detach(name), team);
    team.players.push(detach(id));
    if (team.place === finish) return;
    throw disagreement(event, place, `the players of team ${describe(name)}`, 'result');
  }

  enter(event: Event, id: string, place: number): void {
    const entry = this.#item.length;
    checkLimit('entrants in all rankings', entry + 1, LIMITS.rankingEntries);
    this.#item.push(this.#ids.intern(id));
    this.#place.push(place);
    this.#previous.push(event.last);
    event.last = entry;
    event.size++;
  }

  /** Passes on what was held. */
  async finish(remarks: Remarks, control: Control): Promise<void> {
    const { collector } = this;
    const lineup = new Lineup<Entrant>();
    const extras = blankComparison(collector.contextNames.length);
    let fused: string | undefined;
    for (const event of this.#events) {
      const place = (): string =>
        placeIn(event.table, event.line, event.row) +
        (event.keys ? `, ${describeEvent(event)}` : '');
      checkLength(event.size, place);
      this.#lineUp(event, lineup, place);
      if (event.isSplit && !isOneOrder(lineup)) fused ??= `${place()}: ${howToPart(event)}`;
      try {
        this.#pass(lineup, Object.assign(extras, event.shared), place);
      } catch (error) {
        const isRepeat = error instanceof CareRankError && error.code === 'REPEATED_ENTRANT';
        if (!isRepeat || !event.keys) throw error;
        throw new CareRankError(
          error.code,
          ofRepeats(event, lineup.entrants, place(), error.message),
        );
      }
      if (collector.isDue) await collector.pace();
    }
    remarks.doubt(fused);
    // A name typed in two ways would split its event without a trace.
    const alike = await lookAlikes(this.#names.added, control);
    remarks.doubt(alike && `Some events look alike but count as different: ${alike.example}`);
  }

  #open(extras: Comparison, { table, line, index }: Cursor, name?: string, keys?: number[]): Event {
    checkLimit('events', this.#events.length + 1, LIMITS.events);
    const { count, weight, cluster, time, category, rater } = extras;
    const shared = { count, weight, cluster: cluster && detach(cluster), time, category, rater };
    const event = { shared, name, keys, table, line, row: index, size: 0, last: 0 };
    this.#events.push(event);
    return event;
  }

  /** In the order of their rows, which is most often sorted already. */
  #lineUp({ last, size, teams }: Event, lineup: Lineup<Entrant>, place: Place): void {
    const entries = [last];
    while (entries.length < size) entries.push(this.#previous.values[entries[entries.length - 1]]);
    lineup.clear();
    for (const entry of entries.slice(0, size).reverse())
      lineup.add(this.#ids.nameAt(this.#item.values[entry]), this.#place.values[entry]);
    for (const team of teams?.values() ?? [])
      lineup.add(toEntrant(team.players, toId, place), team.place);
  }

  #pass(lineup: Lineup<Entrant>, extras: Comparison, place: Place): void {
    const { entrants, length } = lineup;
    for (let k = 0; k < length; k++) {
      entrants[k] = this.teamIn(entrants[k], place);
      if (!this.addsUnlisted || typeof entrants[k] === 'string') continue;
      const message = `${place()}: unlisted (--unlisted) is not for teams, as those left out form no team.`;
      throw new CareRankError('INVALID_OPTION', message);
    }
    if (this.addsUnlisted) {
      const listed = new Set(entrants.slice(0, length));
      for (const id of this.#ids.added) if (!listed.has(id)) lineup.add(id, NO_PLACE);
    }
    const isKept = this.collector.addRanking(lineup, extras, place);
    if (isKept && extras.count * extras.weight === 0) this.collector.emptyRows++;
  }
}
