import { Registry } from '../../../data/names/names.js';
import { lookAlikes } from '../../../data/names/near-names.js';
import { Growing } from '../../../data/rankings/growing.js';
import { checkLength, Lineup } from '../../../data/rankings/lineup.js';
import { blankComparison, type Collector } from '../../../data/rows/collector.js';
import type { Control } from '../../../support/control.js';
import { listSome } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import { checkLimit } from '../../../support/options.js';
import { placeIn, type Table } from '../../table.js';

/** Joins the cells that together name an event. No text file has this character. */
export const BETWEEN_KEYS = '\0';

export function describeEvent(name: string): string {
  return listSome(name.split(BETWEEN_KEYS));
}

/** What all the rows of an event share. */
export interface EventExtras {
  count: number;
  weight: number;
  cluster: string | undefined;
  time: number;
}

export interface Event extends EventExtras {
  /** Where its first row is. */
  table: Table;
  line: number | undefined;
  row: number;
  size: number;
  /** The entry of its latest entrant. */
  last: number;
}

/** Holds entrants until every file is read, since the rows of one event may be far apart. */
export class Events {
  readonly #names = new Registry('events', LIMITS.events);
  readonly #events: Event[] = [];
  readonly #ids = new Registry('items', LIMITS.items);
  /** Per entry. The entrants of an event are a chain, from the last back. */
  readonly #item = new Growing(Uint32Array);
  readonly #place = new Growing(Float64Array);
  readonly #previous = new Growing(Uint32Array);

  /** `create` is called for one that is new. */
  named(name: string, create: () => Event): Event {
    const index = this.#names.intern(name);
    this.#events[index] ??= create();
    return this.#events[index];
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

  async passTo(collector: Collector): Promise<void> {
    const lineup = new Lineup<string>();
    const extras = blankComparison(collector.contextNames.length);
    for (const [index, event] of this.#events.entries()) {
      const place = (): string =>
        `${placeIn(event.table, event.line, event.row)}, event ${describeEvent(this.#names.nameAt(index))}`;
      checkLength(event.size, place);
      lineup.clear();
      this.#addEntrants(event, lineup);
      extras.count = event.count;
      extras.weight = event.weight;
      extras.cluster = event.cluster;
      extras.time = event.time;
      const isKept = collector.addRanking(lineup, extras, place);
      if (isKept && event.count * event.weight === 0) collector.emptyRows++;
      if (collector.isDue) await collector.pace();
    }
  }

  /** In the order of their rows, which is most often sorted already. */
  #addEntrants({ last, size }: Event, lineup: Lineup<string>): void {
    const entries = [last];
    while (entries.length < size) entries.push(this.#previous.values[entries[entries.length - 1]]);
    for (const entry of entries.slice(0, size).reverse()) {
      lineup.add(this.#ids.nameAt(this.#item.values[entry]), this.#place.values[entry]);
    }
  }
}
