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
  opponents?: Graph;
  precision: number;
}

/** The owner of a parameter that belongs to no one item. */
export const SHARED = 0xffffffff;

export interface Hierarchy {
  map: Sparse;
  owners: Uint32Array;
  itemCount: number;
  levelCount: number;
  betaCount: number;
  blocks: PriorBlock[];
  dispersion: number;
}
