import type { Graph, Rankings } from '../../engine/graph.js';
import { CareRankError, listSome } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import { range } from '../../support/sort.js';
import { Batches } from './batches.js';
import { NO_CLUSTER, type Result } from './held-rows.js';
import type { RepeatPolicy } from '../input.js';
import { NOT_FOUND } from '../names/name-table.js';
import type { Registry } from '../names/names.js';
import { nearMiss } from '../names/near-names.js';
import { Growing } from '../rankings/growing.js';
import { checkLength, Lineup } from '../rankings/lineup.js';
import { RankingStore } from '../rankings/store.js';
import { type Labelled, SideTable } from '../sides/table.js';
import { type Entrant, isSameTeam, repeatedPlayer, type Team } from '../sides/teams.js';
import type { TimeReader } from '../times/times.js';
import type { Place } from '../values.js';
import type { Repairs } from '../warnings.js';
import type { Numbering, Workspace } from '../workspace.js';

/** One checked row. Readers fill the same object again and again. */
export interface Comparison extends Result, Labelled {
  /** Not used where both indexes are given. */
  a: string;
  b: string;
  cluster: string | undefined;
  /** Each saves a look-up, unless NOT_FOUND. */
  indexA: number;
  indexB: number;
  clusterIndex: number;
  /** Whether a and b are as the rater saw them, and not the winner and the loser. */
  hasPositions?: boolean;
}

export function blankComparison(contextCount: number): Comparison {
  const result = {
    outcome: 0.5,
    count: 1,
    weight: 1,
    time: 0,
    context: new Float64Array(contextCount),
  };
  const indexes = { indexA: NOT_FOUND, indexB: NOT_FOUND, clusterIndex: NOT_FOUND };
  return { a: '', b: '', cluster: undefined, ...indexes, ...result };
}

export interface CollectorSetup {
  items: Registry;
  clusters: Registry;
  /** Names the table that must list every compared item. Without one, new ids are new items. */
  itemTable?: string;
  dropped: ReadonlySet<string>;
  repeats: RepeatPolicy;
  /** Known beforehand only when appending. */
  isClustered?: boolean;
  /** Where the rows have times. */
  times?: TimeReader;
  /** Where they have times that need no reading. */
  hasTimes?: boolean;
  /** Where the rows have labels, or earlier ones had teams. */
  sides?: SideTable;
}

/** Enough to show what is wrong, without reading a long file to its end. */
const UNKNOWN_IDS_KEPT = 1000;
/** A few milliseconds' worth. */
const ENTRANTS_PER_SLICE = 1 << 13;

/** Takes pairs and rankings by id, one at a time, and makes a graph on the registries' indexes. */
export class Collector {
  contextNames: readonly string[] = [];
  /** Readers count these, since they may split one row into several comparisons. */
  emptyRows = 0;
  readonly items: Registry;
  readonly clusters: Registry;
  readonly times: TimeReader | undefined;
  /** Once there is one, the records are between its sides. The first team brings one. */
  sides: SideTable | undefined;
  readonly #setup: CollectorSetup;
  readonly #workspace: Workspace;
  readonly #hasTimes: boolean;
  readonly #batches: Batches;
  readonly #store: RankingStore;
  readonly #lineup = new Lineup<number>();
  /** Per item, the number of the last game of teams that it was in. */
  readonly #lastGame = new Growing(Float64Array);
  #games = 0;
  #selfRows = 0;
  #droppedRows = 0;
  #droppedEntrants = 0;
  #entrantsInSlice = 0;
  readonly #unknown = new Set<string>();
  #firstUnknownAt = '';
  #isClustered: boolean | undefined;

  constructor(setup: CollectorSetup, workspace: Workspace) {
    this.#setup = setup;
    this.#workspace = workspace;
    this.#hasTimes = setup.hasTimes ?? setup.times !== undefined;
    this.#batches = new Batches(workspace, this.#hasTimes, setup.times);
    this.#store = new RankingStore(this.#batches, setup.repeats, (item) =>
      setup.items.nameAt(item),
    );
    this.items = setup.items;
    this.clusters = setup.clusters;
    this.times = setup.times;
    this.sides = setup.sides;
    this.#isClustered = setup.isClustered;
  }

  get repairs(): Repairs {
    return {
      selfRows: this.#selfRows,
      droppedRows: this.#droppedRows,
      emptyRows: this.emptyRows,
      droppedEntrants: this.#droppedEntrants,
      shortRankings: this.#store.shortRankings,
      repeatedEntrants: this.#store.repeatedEntrants,
    };
  }

  /** Whether long rankings call for `pace` before the usual number of rows is up. */
  get isDue(): boolean {
    return this.#entrantsInSlice >= ENTRANTS_PER_SLICE;
  }

  /** Whether the items table lists the id. */
  lists(id: string): boolean {
    return this.#setup.items.find(id) !== undefined || this.#setup.dropped.has(id);
  }

  /** At most once with any names. The rows so far get zeros. */
  setContext(names: readonly string[]): void {
    checkLimit('context columns', names.length, LIMITS.contextColumns);
    this.contextNames = names;
    this.#batches.addContext(names.length);
  }

  /** False if the row is left out, which is then counted. */
  add(row: Comparison, place: Place): boolean {
    this.#checkCluster(row, place);
    const areKnown = row.indexA !== NOT_FOUND && row.indexB !== NOT_FOUND;
    if (areKnown ? row.indexA === row.indexB : row.a === row.b) {
      this.#selfRows++;
      return false;
    }
    const a = row.indexA === NOT_FOUND ? this.#indexOf(row.a, place) : row.indexA;
    const b = row.indexB === NOT_FOUND ? this.#indexOf(row.b, place) : row.indexB;
    if (a === undefined || b === undefined) {
      this.#droppedRows++;
      return false;
    }
    if (row.count === 0 || row.weight === 0) return true;
    if (this.sides) this.#pushSides([a], [b], row);
    else this.#batches.push(a, b, this.#clusterOf(row), row);
    return true;
  }

  /** As `add`, but of `row` the ids are not used. */
  addTeams(a: Entrant, b: Entrant, row: Comparison, place: Place): boolean {
    if (typeof a === 'string' && typeof b === 'string') {
      return this.add({ ...row, a, b, indexA: NOT_FOUND, indexB: NOT_FOUND }, place);
    }
    this.#checkCluster(row, place);
    if (isSameTeam(a, b)) {
      this.#selfRows++;
      return false;
    }
    this.#games++;
    const ofA = this.#playersOf(a, place);
    const ofB = this.#playersOf(b, place);
    if (!ofA || !ofB) this.#droppedRows++;
    else if (row.count > 0 && row.weight > 0) this.#pushSides(ofA, ofB, row);
    return ofA !== undefined && ofB !== undefined;
  }

  /** As `add`. Of `row`, the ids and the outcome are not used, and its context must be zeros. */
  addRanking(ranking: Lineup<Entrant>, row: Comparison, place: Place): boolean {
    this.#checkCluster(row, place);
    checkLength(ranking.length, place);
    this.#entrantsInSlice += 1 + ranking.length;
    const lineup = this.#lineup;
    lineup.clear();
    // As where an item meets itself, a ranking that compares nothing brings no new item.
    const { entrants, places, length } = ranking;
    const isComparison = ranking.comparesAny();
    const isOfTeams = entrants.some((entrant, k) => k < length && typeof entrant !== 'string');
    this.#games++;
    this.sides?.label(row);
    for (let k = 0; k < length && isComparison; k++) {
      const players = isOfTeams ? this.#playersOf(entrants[k], place) : undefined;
      const entrant = isOfTeams
        ? players && this.#table().sideOf(players, 0)
        : this.#indexOf(entrants[k] as string, place);
      if (entrant === undefined) this.#droppedEntrants++;
      else lineup.add(entrant, places[k]);
    }
    if (!this.#store.check(lineup, place, row.count)) return false;
    if (row.count === 0 || row.weight === 0) return true;
    // Single items become sides only now, since their repeats are settled by item.
    for (let k = 0; this.sides && !isOfTeams && k < lineup.length; k++) {
      lineup.entrants[k] = this.sides.sideOf([lineup.entrants[k]], 0);
    }
    this.#store.push(lineup, this.#clusterOf(row), row);
    return true;
  }

  /** Await this every few thousand rows. */
  async pace(): Promise<void> {
    const { items, clusters } = this.#setup;
    this.#entrantsInSlice = 0;
    await this.#workspace.task.pace();
    if (this.#unknown.size >= UNKNOWN_IDS_KEPT) throw await this.#unknownIds();
    if (this.#batches.isReady) await this.#batches.flush((this.sides ?? items).size, clusters.size);
  }

  /** For `finish`, given the items' and the clusters' final indexes. Sides keep their numbers for now. */
  numbering(items: Uint32Array, clusters: Uint32Array): Numbering {
    return { items: this.sides ? range(this.sides.size) : items, clusters };
  }

  /** The pairs come renumbered. The rankings are for `withRankings` to renumber. */
  async finish(numbering: Numbering): Promise<{ pairs: Graph; rankings: Rankings[] }> {
    if (this.#unknown.size > 0) throw await this.#unknownIds();
    const { times } = this.#setup;
    const pairs = await this.#batches.finish(numbering);
    const has = { cluster: this.#isClustered === true, time: this.#hasTimes };
    const rankings = this.#store.rankings(has);
    for (const { time } of rankings) {
      if (time) times?.resolve(time);
      await this.#workspace.task.pace();
    }
    return { pairs, rankings };
  }

  #table(): SideTable {
    this.sides ??= SideTable.ofItems(this.#setup.items.size);
    return this.sides;
  }

  #pushSides(a: number[], b: number[], row: Comparison): void {
    const table = this.#table();
    const position = row.hasPositions ? 1 : 0;
    table.label(row);
    const sideA = table.sideOf(a, position);
    this.#batches.push(sideA, table.sideOf(b, -position), this.#clusterOf(row), row);
  }

  /** Nothing if one of them was dropped, since the rest are not the team that played. */
  #playersOf(entrant: Entrant, place: Place): number[] | undefined {
    const team: Team = typeof entrant === 'string' ? [entrant] : entrant;
    const lastGame = this.#lastGame;
    const players: number[] = [];
    for (const id of team) {
      const item = typeof id === 'number' ? id : this.#indexOf(id, place);
      if (item === undefined) continue;
      while (lastGame.length <= item) lastGame.push(0);
      if (lastGame.values[item] === this.#games) {
        throw repeatedPlayer(place(), this.#setup.items.nameAt(item));
      }
      lastGame.values[item] = this.#games;
      players.push(item);
    }
    return players.length === team.length ? players : undefined;
  }

  #checkCluster(row: Comparison, place: Place): void {
    const isClustered = row.cluster !== undefined;
    this.#isClustered ??= isClustered;
    if (isClustered !== this.#isClustered) throw mixedClusters(row, place);
  }

  #clusterOf({ cluster, clusterIndex }: Comparison): number {
    if (clusterIndex !== NOT_FOUND) return clusterIndex;
    return cluster === undefined ? NO_CLUSTER : this.#setup.clusters.intern(cluster);
  }

  #indexOf(id: string, place: Place): number | undefined {
    const { items, dropped, itemTable } = this.#setup;
    const index = items.find(id);
    if (index !== undefined || dropped.has(id)) return index;
    if (itemTable === undefined) return items.add(id);
    this.#firstUnknownAt ||= place();
    this.#unknown.add(id);
    return undefined;
  }

  async #unknownIds(): Promise<CareRankError> {
    const { items, itemTable } = this.#setup;
    const unknown = [...this.#unknown];
    const hint = await nearMiss(unknown, items.inArrivalOrder().ids, this.#workspace.task);
    const subject = unknown.length === 1 ? 'A compared id is' : 'Some compared ids are';
    return new CareRankError(
      'UNKNOWN_ID',
      `${subject} not in ${itemTable}: ${listSome(unknown, 10)} ` +
        `(first at ${this.#firstUnknownAt}).${hint}`,
    );
  }
}

function mixedClusters({ cluster }: Comparison, place: Place): CareRankError {
  const has =
    cluster === undefined
      ? 'no cluster, but earlier rows have one'
      : 'a cluster, but earlier rows have none';
  return new CareRankError('MIXED_CLUSTERS', `${place()} has ${has}. Give every row one, or none.`);
}
