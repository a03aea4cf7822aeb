import { detach, Registry } from '../../../data/names/names.js';
import { lookAlikes } from '../../../data/names/near-names.js';
import { Growing } from '../../../data/rankings/growing.js';
import { checkLength, Lineup, NO_PLACE } from '../../../data/rankings/lineup.js';
import { blankComparison, type Collector } from '../../../data/rows/collector.js';
import type { Labelled } from '../../../data/sides/table.js';
import { type Entrant, toEntrant } from '../../../data/sides/teams.js';
import { type Place, toId } from '../../../data/values.js';
import type { Control } from '../../../support/control.js';
import { CareRankError, describe, listSome } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import { checkLimit } from '../../../support/options.js';
import { optionsFor } from '../../column-names.js';
import { placeIn, type Table } from '../../table.js';
import type { TeamReader } from '../../teams.js';
import type { Remarks } from '../remarks.js';

/** Joins the cells that together name an event. No text file has this character. */
export const BETWEEN_KEYS = '\0';

/** The column, there on request, that holds the name of each row's file. */
export const FILE_COLUMN = '@file';

export interface Event extends Labelled {
  /** This and the next three are what all its rows share. */
  count: number;
  weight: number;
  cluster: string | undefined;
  time: number;
  /** Where it has a row for each entrant: its name, and the columns that give it. */
  name?: string;
  keys?: string[];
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

export function describeEvent({ name = '' }: Event): string {
  return `event ${listSome(name.split(BETWEEN_KEYS))}`;
}

/** Advice for where two events may have been taken for one. */
export function howToPart({ isSplit, keys = [] }: Event): string {
  const option = optionsFor('event');
  return isSplit
    ? `Its rows are in several files. If those are different events, set ${option} to ${describe([FILE_COLUMN, ...keys].join())}.`
    : `If two events share this name, add a column that tells them apart to ${option}.`;
}

/** Keeping the better place is advised only where the repeats are too few to be a second event. */
function explainRepeat(
  error: unknown,
  event: Event,
  lineup: Lineup<Entrant>,
  where: string,
): unknown {
  if (!(error instanceof CareRankError) || error.code !== 'REPEATED_ENTRANT' || !event.keys)
    return error;
  const ids = lineup.entrants.slice(0, event.size).map(String).sort();
  const repeated = ids.filter((id, k) => id === ids[k - 1]);
  const isFused = event.isSplit || (repeated.length > 1 && 3 * repeated.length >= ids.length);
  const problem = isFused ? `${where} has ${listSome(repeated)} more than once.` : error.message;
  return new CareRankError(error.code, `${problem} ${howToPart(event)}`);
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
    readonly addsUnlisted: boolean,
    readonly teamIn: TeamReader,
  ) {}

  /** Takes apart those of the entrants that are teams. */
  splitTeams({ entrants, length }: Lineup<Entrant>, place: Place): void {
    for (let k = 0; k < length; k++) {
      entrants[k] = this.teamIn(entrants[k], place);
      if (!this.addsUnlisted || typeof entrants[k] === 'string') continue;
      const message = `${place()}: unlisted (--unlisted) is not for teams, as those left out form no team.`;
      throw new CareRankError('INVALID_OPTION', message);
    }
  }

  /** The event of this name, which is `fresh` if it is new. */
  named(name: string, fresh: Event): Event {
    const index = this.#names.intern(name);
    this.#byName[index] ??= this.#keep(fresh, this.#names.nameAt(index));
    return this.#byName[index];
  }

  hold(event: Event, { entrants, places, length }: Lineup<Entrant>): void {
    this.#keep(event);
    for (let k = 0; k < length; k++) {
      const entrant = entrants[k];
      this.enter(event, typeof entrant === 'string' ? entrant : JSON.stringify(entrant), places[k]);
    }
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

  /** A name typed in two ways would split its event without a trace. */
  async doubt(control: Control): Promise<string | undefined> {
    const alike = await lookAlikes(this.#names.added, control);
    return alike && `Some events look alike but count as different: ${alike.example}`;
  }

  async passTo(collector: Collector, remarks: Remarks): Promise<void> {
    const lineup = new Lineup<Entrant>();
    const extras = blankComparison(collector.contextNames.length);
    let fused: string | undefined;
    for (const event of this.#events) {
      const place = (): string =>
        placeIn(event.table, event.line, event.row) +
        (event.keys ? `, ${describeEvent(event)}` : '');
      checkLength(event.size, place);
      lineup.clear();
      this.#addEntrants(event, lineup);
      for (const team of event.teams?.values() ?? [])
        lineup.add(toEntrant(team.players, toId, place), team.place);
      this.splitTeams(lineup, place);
      if (event.isSplit && !isOneOrder(lineup)) fused ??= `${place()}: ${howToPart(event)}`;
      if (this.addsUnlisted) this.#addUnlisted(lineup);
      extras.count = event.count;
      extras.weight = event.weight;
      extras.cluster = event.cluster;
      extras.time = event.time;
      extras.category = event.category;
      extras.rater = event.rater;
      try {
        const isKept = collector.addRanking(lineup, extras, place);
        if (isKept && event.count * event.weight === 0) collector.emptyRows++;
      } catch (error) {
        throw explainRepeat(error, event, lineup, place());
      }
      if (collector.isDue) await collector.pace();
    }
    remarks.doubt(fused);
  }

  #keep(event: Event, name?: string): Event {
    checkLimit('events', this.#events.length + 1, LIMITS.events);
    event.name = name;
    event.cluster &&= detach(event.cluster);
    this.#events.push(event);
    return event;
  }

  #addUnlisted(lineup: Lineup<Entrant>): void {
    const listed = new Set(lineup.entrants.slice(0, lineup.length));
    for (const id of this.#ids.added) if (!listed.has(id)) lineup.add(id, NO_PLACE);
  }

  /** In the order of their rows, which is most often sorted already. */
  #addEntrants({ last, size }: Event, lineup: Lineup<Entrant>): void {
    const entries = [last];
    while (entries.length < size) entries.push(this.#previous.values[entries[entries.length - 1]]);
    for (const entry of entries.slice(0, size).reverse()) {
      lineup.add(this.#ids.nameAt(this.#item.values[entry]), this.#place.values[entry]);
    }
  }
}
