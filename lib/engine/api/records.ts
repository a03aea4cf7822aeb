/* Requests on the records themselves, before any model. */
import type { Graph } from '../graph.js';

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

/** Folds records again, from any order, into one graph. The maps are one-to-one, old index to new. */
export interface RefoldRequest {
  graphs: Graph[];
  itemMap?: Uint32Array;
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
