/* Requests on the records themselves, before any model. */
import type { Control } from '../../support/control.js';
import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';

export type NumberArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

/**
 * Unchecked rows with columns of matching lengths. A valid row has whole `a`, `b` and `cluster`
 * below their counts, an outcome in [0, 1], a count that is a safe integer ≥ 0, a finite time, and a
 * weight and context within LIMITS. A row with count or weight 0 adds nothing.
 */
export interface Rows {
  itemCount: number;
  a: NumberArray;
  b: NumberArray;
  outcome?: NumberArray;
  count?: NumberArray;
  weight?: NumberArray;
  cluster?: NumberArray;
  clusterCount: number;
  time?: NumberArray;
  context?: NumberArray;
  contextCount: number;
  /** Nobody will change the columns until the job settles, so it need not copy them at once. */
  isPrivate?: boolean;
}

/** `selfRows` counts the rows left out because a = b. `invalidRow` is the first such row. */
export type Folded = { graph: Graph; selfRows: number } | { invalidRow: number };

/** Gives items and clusters new indexes. Both maps are one-to-one, old index to new. */
export interface RelabelRequest {
  graph: Graph;
  itemMap: Uint32Array;
  itemCount: number;
  clusterMap?: Uint32Array;
  clusterCount: number;
}

export interface Survey {
  /** Connected components, numbered in the order of their lowest item; −1 if never compared. */
  component: Int32Array;
  componentCount: number;
  /**
   * Per item, unweighted; a tie is half a win and half a loss. An entrant's two add up to its
   * ranking's count, split by the share of the others that it beat.
   */
  wins: Float64Array;
  losses: Float64Array;
  /** Σ N, and the counts of the rankings. */
  comparisonCount: number;
  /** Distinct pairs of items in the records. */
  pairCount: number;
}

export interface Profile {
  /** Σ w·N. */
  totalWeight: number;
  /** Σ w²·N by cluster. */
  clusterSizes: Float64Array;
  /**
   * The columns, covariates then context, in which one side wins every comparison where the sides
   * differ. That includes a column in which they never differ.
   */
  separating: Uint32Array;
  /** Of the times; 0 without them. */
  earliest: number;
  latest: number;
}

export interface ProfileRequest {
  graph: Graph;
  covariates: Matrix;
}

export interface OneWayRequest {
  graph: Graph;
  survey: Survey;
}

/**
 * The graph has times. A record's period is floor((time − origin) / width), or the index of the
 * last of the increasing `starts` at or before its time, which is −1 if there is none.
 */
export type TimelineRequest =
  { graph: Graph; origin: number; width: number } | { graph: Graph; starts: Float64Array };

/**
 * A node is an item in a period in which it played. Node i, below the number of items n, is the
 * first of item i. The later nodes follow, by period and then by item.
 */
export interface Timeline {
  /** Between nodes, and without times. */
  graph: Graph;
  /** For each node. An item that was never compared has one node, in period 0. */
  item: Uint32Array;
  period: Float64Array;
}

/**
 * Fits without one fold and scores on it. A record's comparisons are dealt to the folds at random
 * by the seed, its pair and its place within that, unless `clusterFolds` gives each cluster's fold.
 */
export interface HoldOut {
  folds: number;
  fold: number;
  seed: number;
  clusterFolds?: Uint32Array;
  /**
   * Each item's rank among the compared items; by default its index. Records are known by these,
   * so that items which were never compared move no comparison to another fold.
   */
  ranks?: Uint32Array;
}

/** `fold`, `merge` and `relabel` know of records alone: their graphs come back without rankings. */
export interface RecordOperations {
  /** Takes what it needs from the rows before it returns, so they may be a user's arrays. */
  fold(rows: Rows, control: Control): Promise<Folded>;
  /** Both have the same indexes, context, and use of clusters and time. The larger counts hold. */
  merge(request: { left: Graph; right: Graph }, control: Control): Promise<Graph>;
  relabel(request: RelabelRequest, control: Control): Promise<Graph>;
  survey(request: { graph: Graph }, control: Control): Promise<Survey>;
  profile(request: ProfileRequest, control: Control): Promise<Profile>;
  /**
   * The compared items that lack a chain of wins to, or from, the hub of their component: its
   * first item with the greatest min(wins, losses). A tie is a win for both sides.
   */
  oneWayItems(request: OneWayRequest, control: Control): Promise<{ items: Uint32Array }>;
  timeline(request: TimelineRequest, control: Control): Promise<Timeline>;
}
