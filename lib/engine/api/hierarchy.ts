/* What lies above the nodes in a pooled model. The unknowns are its parameters x, then β, then γ. */
import type { Graph } from '../graph.js';
import type { Matrix } from './algebra.js';

/** Row r has the entries [offsets[r], offsets[r + 1]), each in a column of its own. */
export interface Entries {
  rows: number;
  offsets: Uint32Array;
  columns: Uint32Array;
  values: Float64Array;
}

/** Row r is a 1 in column r. */
export interface Identity {
  rows: number;
  offsets?: undefined;
}

export type Sparse = Entries | Identity;

/** Adds ½·precision·‖terms·x − means·β‖² to the objective. */
export interface PriorBlock {
  terms: Sparse;
  means?: Matrix;
  /** With an item for each row. Each row's value is then less the mean of its opponents' values. */
  opponents?: Graph;
  precision: number;
}

/** The owner of a parameter that belongs to no one item. */
export const SHARED = 0xffffffff;

export interface Hierarchy {
  /** Z: the nodes' scores are Z·x. */
  map: Sparse;
  /** The item that each parameter belongs to, or SHARED. */
  owners: Uint32Array;
  itemCount: number;
  /** The first so many parameters are levels: all of an item's move when the item does. */
  levelCount: number;
  betaCount: number;
  blocks: PriorBlock[];
  /** φ: the objective is φ times the negative log posterior. */
  dispersion: number;
}
