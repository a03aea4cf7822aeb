import type { Entries, Matrix, Survey } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import type { Warning } from '../support/errors.js';
import type { MissingPolicy, TimeKind } from './input.js';
import type { Indexed } from './names/names.js';
import type { TimeForm } from './times/times.js';

/** How one requested covariate becomes columns. Plain JSON, since saved models hold it. */
export type Term =
  | {
      kind: 'number' | 'log' | 'boolean';
      /** The column of the items table. */
      source: string;
      /** The name of the one encoded column, such as `log(Attack)`. */
      name: string;
    }
  | {
      kind: 'category';
      source: string;
      /** The level that has no column. */
      reference: string;
      /** One indicator column each, named `source=level`. */
      levels: string[];
    };

/** A label for each side, as an index into the sorted `labels`. */
export interface SideLabels {
  labels: readonly string[];
  of: Uint32Array;
  /** The rows' field that held them, as a default for `append`. */
  field?: string;
}

/** The distinct sides that met, where a side is more than an item. Both sides of a result share their labels. */
export interface Sides {
  /** The records between sides, with the same context, weights, clusters and times as the items' graph. */
  graph: Graph;
  /** A row for each side, with a 1 for each of its items. */
  members: Entries;
  categories?: SideLabels;
  raters?: SideLabels;
  /** With raters: 1 where the side was shown as a, −1 as b, and 0 where that is not known. */
  positions?: Int8Array;
}

export function hasTeams(sides: Sides | undefined): boolean {
  return sides !== undefined && sides.members.columns.length > sides.members.rows;
}

export function sizeOf({ offsets }: Entries, side: number): number {
  return offsets[side + 1] - offsets[side];
}

/** Everything a Dataset knows. Nothing changes it, and users see only copies. */
export interface DatasetState extends Indexed {
  /** A name to show for each id, where the items file had one. */
  labels?: ReadonlyMap<string, string>;
  /** Whether the order of ids was given, or is sorted and stays so when items are appended. */
  order: 'given' | 'sorted';
  terms: readonly Term[];
  missing: MissingPolicy;
  /** The encoded columns' names, in the order of `terms`. */
  covariateNames: readonly string[];
  /** n × d, encoded, in the user's units, all finite. */
  covariates: Matrix;
  /**
   * Increasing indexes of items that lack a covariate, which only those never compared may. Their
   * gaps hold the compared items' means, and no question about them has an answer. Never empty.
   */
  incomplete?: Uint32Array;
  contextNames: readonly string[];
  /** Sorted; a record's cluster indexes it. Empty without clusters. */
  clusterLabels: readonly string[];
  /** Present exactly when the graph has times, which for dates are epoch milliseconds. */
  timeKind?: TimeKind;
  /** Only defaults for `append`, so it may be lost. */
  timeForm?: TimeForm;
  /** Between items. Where there are teams it only stands in for `sides`, to say who met whom. */
  graph: Graph;
  sides?: Sides;
  survey: Survey;
  /**
   * Where there are margins, the outcomes in the graphs above are the margins' shares. These are then
   * the data as they were read: with the real outcomes, and the margin as the last context column.
   */
  withMargins?: DatasetState;
  /** From reading the input: skipped rows, imputed values, dropped items. */
  inputWarnings: readonly Warning[];
}

export function graphsOf({ graph, sides, withMargins }: DatasetState): Graph[] {
  return [graph, ...(sides ? [sides.graph] : []), ...(withMargins ? graphsOf(withMargins) : [])];
}
