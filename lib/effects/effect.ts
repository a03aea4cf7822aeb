/*
 * An effect is one part of a pooled model's scores. It says which nodes it splits, which columns it
 * gives the map from parameters to nodes, and what its prior is. Fitting, learning its variances,
 * intervals and saving are the same for all. docs/architecture.md works through an example.
 */
import type { DatasetState } from '../data/state.js';
import type { PriorBlock, Sparse } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import type { Keys, Placed, Posterior, PriorName, Settings, View } from '../fitted/fit-state.js';
import type { Period } from '../fitted/periods.js';
import type { Problem } from '../fitted/problem.js';
import type { Steps } from '../support/control.js';
import type { Warning } from '../support/errors.js';

/** What a caller may say about the effects. Each is learnt, or chosen, unless given. */
export interface EffectOptions {
  /** As `rank` chose it. Without it, the prior is `fit`'s. */
  prior?: PriorName;
  /** σ, the standard deviation of α; learnt unless given. */
  spread?: number;
  /** w, per √year for dates and per √unit for numbers; learnt unless given. 0 turns it off. */
  drift?: number;
  /** By default, fine enough that a finer one would not change the result. A number is in days for dates. */
  period?: Period;
  /** Lets a score rise with the number of earlier results. It needs times, and rewards playing. */
  experience?: boolean;
}

/** An effect as a fit is to have it. */
export interface Request {
  settings: Settings;
  /** Standard deviations that are not to be learnt, by block. */
  given?: Record<string, number | undefined>;
  /** From an earlier fit with it, for `lay`. */
  extras?: Float64Array;
}

/** The nodes and their scores, as the effects so far have left them. */
export interface Layout {
  /** The records, between nodes. */
  graph: Graph;
  /** From the parameters so far to the nodes' scores. */
  map: Sparse;
  parameterCount: number;
  /** The items on each side, before any effect split those. */
  members: Sparse;
  /** Per node: its row of `members`, which is by default its own index; and its period. */
  side?: Uint32Array;
  period?: Float64Array;
}

/** A fit, with the nodes as the last effect left them. */
export type Outcome = Pick<Layout, 'graph' | 'map' | 'side'> & {
  posterior: Posterior;
  gamma: Float64Array;
};

/** Keys that are left out are empty. */
export interface Laid extends Partial<Keys> {
  layout: Layout;
  /** What a new model speaks of. */
  view?: View;
}

/** Bounds on a standard deviation that is learnt, and where the search for it starts. */
export interface Search {
  start: number;
  least: number;
  most: number;
  /** The scale of a half-normal prior, which keeps it from running away on a few results. */
  usual: number;
  /** Whether the prior also keeps it from falling far below `start`, where the data say little. */
  isLeaning?: boolean;
  /** How many of the block's values follow from the others, or from another block; 1 by default. */
  unfixed?: number;
}

/** Values that are independent and normal, with one standard deviation. */
export interface Block extends Omit<PriorBlock, 'precision'> {
  name: string;
  deviation: number | Search;
}

/** An item's score, as Σ values·parameters, plus noise of its own. */
export interface Reading {
  add(parameter: number, value: number): void;
  /** Forgets what the effects before have added. */
  clear(): void;
  variance: number;
}

export type Reader = (item: number, view: View, reading: Reading) => void;

/** An earlier model to start from. `itemOf` gives an item's index there, or −1. */
export interface Earlier {
  own: Placed;
  data: DatasetState;
  itemOf: Int32Array;
  /** Starts a parameter from one of the earlier model's. */
  carry(parameter: number, from: number): void;
}

export interface Effect {
  /** In saved models, so it never changes. */
  name: string;
  /** Whether its parameters move with their items' levels. Such effects come first. */
  isLevel?: boolean;
  /** Nothing where these data and options do not call for it. */
  request(problem: Problem, options: EffectOptions): Request | undefined;
  /** Adds its parameters. The same request and data must always give the same ones. */
  lay(layout: Layout, request: Request, problem: Problem): Promise<Laid>;
  blocks(own: Placed, problem: Problem): Promise<Block[]>;
  /** How it enters an item's score; not at all without this. */
  reader?(own: Placed, posterior: Posterior, data: DatasetState): Steps<Reader>;
  /** What to change in the request, if this fit shows a need for another. */
  revise?(own: Placed, outcome: Outcome, problem: Problem): Promise<Request | undefined>;
  /** By default, parameters start from those with the same item and key. */
  carry?(own: Placed, earlier: Earlier, problem: Problem): Steps;
  warnings?(problem: Problem): Warning[];
  /** What is wrong with a saved state, beyond sizes and ranges, if anything. */
  fault?(own: Placed, view: View, data: DatasetState): Steps<string | undefined>;
}
