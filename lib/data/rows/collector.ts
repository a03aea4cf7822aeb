import type { Graph } from '../../engine/graph.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import { range } from '../../support/sort.js';
import type { RepeatPolicy } from '../input.js';
import { NOT_FOUND } from '../names/name-table.js';
import { type Indexed, Registry } from '../names/names.js';
import { nearMiss } from '../names/near-names.js';
import { Growing } from '../rankings/growing.js';
import { checkLength, Lineup } from '../rankings/lineup.js';
import { RankingStore, withRankings } from '../rankings/store.js';
import { settleSides } from '../sides/settle.js';
import { type Labelled, SideTable } from '../sides/table.js';
import { type Entrant, isSameTeam, repeatedPlayer } from '../sides/teams.js';
import type { DatasetState } from '../state.js';
import { checkNotEmpty, resultsOfSides, surveyGraph } from '../survey.js';
import type { TimeReader } from '../times/times.js';
import type { Place } from '../values.js';
import type { Repairs } from '../warnings.js';
import type { Workspace } from '../workspace.js';
import { Batches } from './batches.js';
import { blankResult, NO_CLUSTER, type Result } from './held-rows.js';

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
  const indexes = { indexA: NOT_FOUND, indexB: NOT_FOUND, clusterIndex: NOT_FOUND };
  return { a: '', b: '', cluster: undefined, ...indexes, ...blankResult(contextCount) };
}

interface CollectorSetup {
  items: Registry;
  /** Names the table that must list every compared item. Without one, new ids are new items. */
  itemTable?: string;
  dropped?: ReadonlySet<string>;
  repeats: RepeatPolicy;
  hasTimes: boolean;
  /** Where the times need reading. */
  times?: TimeReader;
  /** Where the rows have labels, or earlier ones had teams. */
  sides?: SideTable;
  /** The results that the rows are added to. */
  earlier?: { graph: Graph; clusters: Indexed };
}

export interface Collected extends Pick<
  DatasetState,
  'graph' | 'sides' | 'survey' | 'clusterLabels'
> {
  repairs: Repairs;
}

/** Enough to show what is wrong, without reading a long file to its end. */
const UNKNOWN_IDS_KEPT = 1000;
/** A few milliseconds' worth. */
const ENTRANTS_PER_SLICE = 1 << 13;

/** Takes pairs and rankings one at a time, and makes a Dataset's results of them. */
export class Collector {
  contextNames: readonly string[] = [];
  /** Readers count these, since they may split one row into several comparisons. */
  emptyRows = 0;
  readonly skipped: Repairs = {};
  readonly items: Registry;
  readonly clusters: Registry;
  readonly times: TimeReader | undefined;
  /** Once there is one, the records are between its sides. The first team brings one. */
  sides: SideTable | undefined;
  readonly #setup: CollectorSetup;
  readonly #workspace: Workspace;
  readonly #batches: Batches;
  readonly #store: RankingStore;
  readonly #lineup = new Lineup<number>();
  /** Per item, the number of the last ranking or game of teams that it was in. */
  readonly #lastGame = new Growing(Float64Array);
  #games = 0;
  #entrantsInSlice = 0;
  readonly #unknown = new Set<string>();
  #firstUnknownAt = '';
  #isClustered: boolean | undefined;

  constructor(setup: CollectorSetup, workspace: Workspace) {
    const { hasTimes, times, earlier } = setup;
    this.#setup = setup;
    this.#workspace = workspace;
    this.#batches = new Batches(workspace, hasTimes, times);
    this.#store = new RankingStore(hasTimes);
    this.items = setup.items;
    this.clusters = new Registry('clusters', LIMITS.clusters, earlier?.clusters);
    this.times = times;
    this.sides = setup.sides;
    this.#isClustered = earlier && this.clusters.size > 0;
  }

  /** Whether long rankings call for `pace` before the usual number of rows is up. */
  get isDue(): boolean {
    return this.#entrantsInSlice >= ENTRANTS_PER_SLICE;
  }

  /** Whether the items table lists the id. */
  lists(id: string): boolean {
    return this.items.find(id) !== undefined || this.#setup.dropped?.has(id) === true;
  }

  /** At most once with any names. The rows so far get zeros. */
  setContext(names: readonly string[]): void {
    checkLimit('context columns', names.length, LIMITS.contextColumns);
    this.contextNames = names;
    this.#batches.held.addContext(names.length);
  }

  /** False if the row is left out, which is then counted. */
  add(row: Comparison, place: Place): boolean {
    this.#checkCluster(row, place);
    const areKnown = row.indexA !== NOT_FOUND && row.indexB !== NOT_FOUND;
    if (areKnown ? row.indexA === row.indexB : row.a === row.b)
      return this.#skip('SELF_COMPARISONS');
    const a = row.indexA === NOT_FOUND ? this.#indexOf(row.a, place) : row.indexA;
    const b = row.indexB === NOT_FOUND ? this.#indexOf(row.b, place) : row.indexB;
    if (a === undefined || b === undefined) return this.#skip('DROPPED_ITEMS');
    if (row.count === 0 || row.weight === 0) return true;
    if (this.sides) this.#pushSides([a], [b], row);
    else this.#batches.held.push(a, b, this.#clusterOf(row), row);
    return true;
  }

  /** As `add`, but of `row` the ids are not used. */
  addTeams(a: Entrant, b: Entrant, row: Comparison, place: Place): boolean {
    if (typeof a === 'string' && typeof b === 'string') {
      return this.add({ ...row, a, b, indexA: NOT_FOUND, indexB: NOT_FOUND }, place);
    }
    this.#checkCluster(row, place);
    if (isSameTeam(a, b)) return this.#skip('SELF_COMPARISONS');
    this.#games++;
    const ofA = this.#playersOf(a, place);
    const ofB = this.#playersOf(b, place);
    if (!ofA || !ofB) return this.#skip('DROPPED_ITEMS');
    if (row.count > 0 && row.weight > 0) this.#pushSides(ofA, ofB, row);
    return true;
  }

  /**
   * As `add`, and sorts the ranking. A number in it is an item's index. Of `row`, the ids and the
   * outcome are not used, and its context must be zeros.
   */
  addRanking(ranking: Lineup<Entrant | number>, row: Comparison, place: Place): boolean {
    this.#checkCluster(row, place);
    checkLength(ranking.length, place);
    this.#entrantsInSlice += 1 + ranking.length;
    this.#games++;
    this.sides?.label(row);
    const lineup = this.#lineup;
    lineup.clear();
    // As where an item meets itself, a ranking that compares nothing brings no new item.
    if (ranking.comparesAny()) this.#enter(ranking, place);
    // A count of 60 is 60 voters.
    if (!lineup.comparesAny()) return this.#skip('SHORT_RANKINGS', Math.max(1, row.count));
    if (row.count === 0 || row.weight === 0) return true;
    const { entrants, places, length } = lineup;
    row.outcome = places[0] === places[1] ? 0.5 : 1;
    if (length === 2) this.#batches.held.push(entrants[0], entrants[1], this.#clusterOf(row), row);
    else this.#store.push(lineup, this.#clusterOf(row), row);
    return true;
  }

  /** Await this every few thousand rows. */
  async pace(): Promise<void> {
    this.#entrantsInSlice = 0;
    await this.#workspace.task.pace();
    if (this.#unknown.size >= UNKNOWN_IDS_KEPT) throw await this.#unknownIds();
    await this.#batches.flush((this.sides ?? this.items).size, this.clusters.size);
  }

  /** `itemMap` has the items' final indexes, and `source` is what messages call the comparisons. */
  async finish(itemMap: Uint32Array, source: string): Promise<Collected> {
    if (this.#unknown.size > 0) throw await this.#unknownIds();
    const { sides } = this;
    const { earlier } = this.#setup;
    const workspace = this.#workspace;
    const { task } = workspace;
    const { ids: clusterLabels, map: clusters } = await this.clusters.sorted('among', task);
    // Sides keep their numbers until all of them are known.
    const numbering = { items: sides ? range(sides.size) : itemMap, clusters };
    const pairs = await this.#batches.finish(numbering, earlier?.graph);
    const { parts } = this.#store;
    for (const { time } of parts) {
      if (time) this.times?.resolve(time);
      await task.pace();
    }

    const rankings = [earlier?.graph.rankings, ...parts];
    const graph = await withRankings(pairs, rankings, numbering, workspace);

    const repairs = { DROPPED_ITEMS: 0, ...this.skipped, EMPTY_ROWS: this.emptyRows };
    const origin = { source, repairs };
    const told = { clusterLabels, repairs };
    if (sides) {
      checkNotEmpty(graph, origin);
      const settled = await settleSides(graph, sides, itemMap, workspace);
      return { ...told, ...(await resultsOfSides(settled, itemMap.length, origin, workspace)) };
    }
    return { ...told, graph, survey: await surveyGraph(graph, origin, task) };
  }

  #skip(code: keyof Repairs, count = 1): false {
    this.skipped[code] = (this.skipped[code] ?? 0) + count;
    return false;
  }

  /** Puts the items or sides in the lineup, best first, without those that are dropped or repeated. */
  #enter(ranking: Lineup<Entrant | number>, place: Place): void {
    ranking.sort();
    const { entrants, places, length } = ranking;
    let isOfTeams = false;
    for (let k = 0; k < length; k++) isOfTeams ||= typeof entrants[k] === 'object';
    const { sides } = this;
    for (let k = 0; k < length; k++) {
      const found = isOfTeams
        ? this.#playersOf(entrants[k], place)
        : this.#indexOf(entrants[k] as string | number, place);
      if (found === undefined) {
        this.#skip('DROPPED_ENTRANTS');
      } else if (typeof found === 'object') {
        this.#lineup.add(this.#table().sideOf(found, 0), places[k]);
      } else if (this.#isFirstPlace(found)) {
        this.#lineup.add(sides ? sides.sideOf([found], 0) : found, places[k]);
      } else if (this.#setup.repeats === 'best') {
        this.#skip('REPEATED_ENTRANTS');
      } else {
        throw repeatedEntrant(place(), this.items.nameAt(found));
      }
    }
  }

  /** Notes that the item is in this game. False if it was already. */
  #isFirstPlace(item: number): boolean {
    const lastGame = this.#lastGame;
    while (lastGame.length <= item) lastGame.push(0);
    if (lastGame.values[item] === this.#games) return false;
    lastGame.values[item] = this.#games;
    return true;
  }

  #table(): SideTable {
    this.sides ??= SideTable.ofItems(this.items.size);
    return this.sides;
  }

  #pushSides(a: number[], b: number[], row: Comparison): void {
    const table = this.#table();
    const position = row.hasPositions ? 1 : 0;
    table.label(row);
    const sideA = table.sideOf(a, position);
    this.#batches.held.push(sideA, table.sideOf(b, -position), this.#clusterOf(row), row);
  }

  /** Nothing if one of them was dropped, since the rest are not the team that played. */
  #playersOf(entrant: Entrant | number, place: Place): number[] | undefined {
    const team = typeof entrant === 'object' ? entrant : [entrant];
    const players: number[] = [];
    for (const id of team) {
      const item = this.#indexOf(id, place);
      if (item === undefined) continue;
      if (!this.#isFirstPlace(item)) throw repeatedPlayer(place(), this.items.nameAt(item));
      players.push(item);
    }
    return players.length === team.length ? players : undefined;
  }

  #checkCluster(row: Comparison, place: Place): void {
    const isClustered = row.cluster !== undefined;
    this.#isClustered ??= isClustered;
    if (isClustered === this.#isClustered) return;
    const has = isClustered
      ? 'a cluster, but earlier rows have none'
      : 'no cluster, but earlier rows have one';
    throw new CareRankError(
      'MIXED_CLUSTERS',
      `${place()} has ${has}. Give every row one, or none.`,
    );
  }

  #clusterOf({ cluster, clusterIndex }: Comparison): number {
    if (clusterIndex !== NOT_FOUND) return clusterIndex;
    return cluster === undefined ? NO_CLUSTER : this.clusters.intern(cluster);
  }

  #indexOf(id: string | number, place: Place): number | undefined {
    if (typeof id === 'number') return id;
    const { items, dropped, itemTable } = this.#setup;
    const index = items.find(id);
    if (index !== undefined || dropped?.has(id)) return index;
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

function repeatedEntrant(where: string, id: string): CareRankError {
  return new CareRankError(
    'REPEATED_ENTRANT',
    `${where}: ${describe(id)} is in this ranking twice. To keep only the better place, as for ` +
      'a driver who shared cars, set repeatedEntrants (--repeated-entrants) to "best".',
  );
}
