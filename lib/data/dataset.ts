import { types } from 'node:util';
import { releaseArrays } from '../engine/addon.js';
import { sumOf } from '../engine/matrix.js';
import { fieldsOf } from '../engine/rankings.js';
import { type Run, RUN_OPTIONS } from '../engine/task.js';
import { CareRankError } from '../support/errors.js';
import { checkKeys, invalidOption } from '../support/options.js';
import { ARRAYS_OPTIONS, stateFromArrays } from './arrays/from-arrays.js';
import type { ArraysInput, DatasetSource, FilesInput, RowsInput, TimeKind } from './input.js';
import { ROWS_OPTIONS, stateFromRows, TABLE_OPTIONS } from './rows/from-rows.js';
import { withStreams } from './rows/iterate.js';
import { type DatasetState, graphsOf } from './state.js';
import { type DatasetWarning, datasetWarnings } from './warnings.js';
import { Workspace } from './workspace.js';

const FILES_OPTIONS = [
  ...TABLE_OPTIONS,
  ...['columns', 'context', 'homeAdvantage', 'margins', 'encoding', 'decimal', 'format'],
  ...['sheet', 'itemsSheet', 'header', 'outcomeCoding', 'rankingCells', 'unlisted', 'where'],
  'teamSeparator',
];

/** Kept outside the class, so that the library can reach them and users cannot. */
const leases = new WeakMap<object, Lease | 'disposed'>();

interface FileReader {
  stateFromFiles(input: FilesInput, space: Workspace, description: string[]): Promise<DatasetState>;
}
let loadFileReader: () => Promise<FileReader>;

/** The readers are a later layer, so the package's entry point says how to load them. */
export function setFileReader(load: typeof loadFileReader): void {
  loadFileReader = load;
}

/** Starts `make` before it returns. */
function build<Input extends Run>(
  call: string,
  known: readonly string[],
  input: Input,
  run: Run,
  make: (options: Input, workspace: Workspace) => Promise<DatasetState>,
): Promise<DatasetState> {
  return withStreams(input, () => {
    checkKeys(input, [...known, ...RUN_OPTIONS], call);
    checkKeys(run, RUN_OPTIONS, `The second argument of ${call}`);
    const options = { ...input, ...run };
    return Workspace.run(options, (workspace) => make(options, workspace));
  });
}

function sourceOf({ labels }: DatasetState, lines: readonly string[]): DatasetSource {
  const description = Object.freeze(lines);
  if (!labels) return Object.freeze({ description });
  let copy: Map<string, string> | undefined;
  return Object.freeze({
    description,
    get labels(): Map<string, string> {
      copy ??= new Map(labels);
      return copy;
    },
  });
}

/** Pairs and rankings, with the items' covariates. Immutable, and safe to share. */
export class Dataset {
  /** In the order given, or of the items table; otherwise sorted. */
  readonly ids: readonly string[];
  /** Pairs and rankings alike, with repeats counted, and weights not. */
  readonly comparisonCount: number;
  /** How many of those are rankings of three or more. */
  readonly rankingCount: number;
  /** Distinct pairs of items that met, outside those rankings. */
  readonly pairCount: number;
  /** The encoded columns, such as `log(Attack)` and `api=openai`. */
  readonly covariateNames: readonly string[];
  readonly contextNames: readonly string[];
  /** Whether the results have margins, which every fit then uses. */
  readonly hasMargins: boolean;
  /** 0 without clusters. */
  readonly clusterCount: number;
  /** Whether the comparisons' times are dates or plain numbers. Undefined without times. */
  readonly timeKind: TimeKind | undefined;
  readonly source: DatasetSource;
  readonly #state: DatasetState;
  #warnings: readonly DatasetWarning[] | undefined;

  private constructor(state: DatasetState, description: readonly string[] = []) {
    if (state?.graph === undefined) {
      const expected = 'a call of Dataset.fromRows, fromArrays or fromFiles';
      throw invalidOption('a Dataset', expected, state);
    }
    leases.set(this, lease(state));
    this.#state = state;
    this.ids = Object.freeze(state.ids);
    this.comparisonCount = state.survey.comparisonCount;
    this.rankingCount = sumOf((state.sides ?? state).graph.rankings?.count ?? new Float64Array());
    this.pairCount = state.survey.pairCount;
    this.covariateNames = Object.freeze(state.covariateNames);
    this.contextNames = Object.freeze(state.contextNames);
    this.hasMargins = state.withMargins !== undefined;
    this.clusterCount = state.clusterLabels.length;
    this.timeKind = state.timeKind;
    this.source = sourceOf(state, description);
    Object.freeze(this);
  }

  /** From row objects, which may be a stream of any length. */
  static async fromRows(input: RowsInput, run: Run = {}): Promise<Dataset> {
    return new Dataset(await build('Dataset.fromRows', ROWS_OPTIONS, input, run, stateFromRows));
  }

  /** From arrays of item indexes: the fastest way in. Typed ones not borrowed may be reused at once. */
  static async fromArrays(input: ArraysInput, run: Run = {}): Promise<Dataset> {
    const state = await build('Dataset.fromArrays', ARRAYS_OPTIONS, input, run, stateFromArrays);
    return new Dataset(state);
  }

  /** From CSV, TSV, JSON, JSON Lines, Parquet, a workbook, PGN or PrefLib, gzipped or not. */
  static async fromFiles(input: FilesInput, run: Run = {}): Promise<Dataset> {
    const description: string[] = [];
    const read = async (options: FilesInput, workspace: Workspace): Promise<DatasetState> =>
      (await loadFileReader()).stateFromFiles(options, workspace, description);
    const state = await build('Dataset.fromFiles', FILES_OPTIONS, input, run, read);
    return new Dataset(state, description);
  }

  /** What was skipped or filled in, and what the comparisons cannot tell. */
  get warnings(): readonly DatasetWarning[] {
    this.#warnings ??= Object.freeze(datasetWarnings(this.#state));
    return this.#warnings;
  }

  /** A new Dataset with more comparisons, and perhaps more items. This one stays as it is. */
  async append(more: RowsInput, run: Run = {}): Promise<Dataset> {
    const state = await build('dataset.append', ROWS_OPTIONS, more, run, (options, workspace) => {
      const { state: old, release } = leaseDataset(this);
      return stateFromRows(options, workspace, old.withMargins ?? old).finally(release);
    });
    return new Dataset(state, this.source.description);
  }

  /** Frees the comparisons' memory as soon as no Model or running call needs it. Optional. */
  dispose(): void {
    const own = leases.get(this);
    leases.set(this, 'disposed');
    if (own !== 'disposed') own?.release();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** A hold on a state's graph. Releasing twice is harmless. */
export interface Lease {
  readonly state: DatasetState;
  release(): void;
}

const holders = new WeakMap<DatasetState, number>();

function disposedError(): CareRankError {
  return new CareRankError('DISPOSED', 'This Dataset has been disposed.');
}

/**
 * Keeps the graph alive for a Dataset, a Model or a call in flight. The last release frees it at
 * once; a lease that is never released leaves that to the garbage collector.
 */
export function lease(state: DatasetState): Lease {
  const count = holders.get(state);
  if (count === 0) throw disposedError();
  holders.set(state, (count ?? 0) + 1);
  let held = true;
  return {
    state,
    release(): void {
      if (!held) return;
      held = false;
      const left = (holders.get(state) ?? 1) - 1;
      holders.set(state, left);
      if (left === 0) releaseArrays(graphsOf(state).flatMap(fieldsOf));
    },
  };
}

/** Holds a Dataset's state for the length of a call, or the life of a Model. */
export function leaseDataset(dataset: unknown): Lease {
  const own = leases.get(dataset as object);
  if (own === 'disposed') throw disposedError();
  if (own) return lease(own.state);
  const expected = types.isPromise(dataset) ? 'a Dataset (await the promise)' : 'a Dataset';
  throw invalidOption('dataset', expected, dataset);
}

/** A new handle on a state, to be disposed on its own. */
export function datasetOf(state: DatasetState): Dataset {
  return Reflect.construct(Dataset, [state]) as Dataset;
}
