import type { Folded, NumberArray, Rows } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { type Control, inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkChoice, checkLimit } from '../../support/options.js';
import { range } from '../../support/sort.js';
import { type ClusterColumn, clusterColumn } from './clusters.js';
import {
  checkList,
  type Column,
  convertAtOnce,
  isQuick,
  numberColumn,
  type WeightColumn,
  weightColumn,
  withConverted,
} from './columns.js';
import { checkNamedColumns, copyCovariates, copyIds, countItems, defaultIds } from './items.js';
import { addRankings, checkRankings, LABEL_COLUMNS, type Part } from './rankings.js';
import { collectSides, hasSides } from './sides.js';
import type { ArraysInput } from '../input.js';
import { sortNames } from '../names/names.js';
import { checkRepeatPolicy } from '../rankings/store.js';
import { type DatasetState, stateOf } from '../state.js';
import { resultsOf } from '../survey.js';
import {
  invalidValue,
  type Place,
  rowPlace,
  toContext,
  toCount,
  toOutcome,
  toWeight,
} from '../values.js';
import { withRepairs } from '../warnings.js';
import { LATEST_DATE } from '../times/times.js';
import type { Workspace } from '../workspace.js';

const OPTIONAL = ['outcome', 'count', 'time'] as const;

export const ARRAYS_OPTIONS = [
  ...[
    'ids',
    'itemCount',
    'a',
    'b',
    'covariates',
    'weight',
    'teams',
    'context',
    'timeUnit',
    'borrow',
    'margin',
    'rankings',
    'repeatedEntrants',
  ],
  ...OPTIONAL,
  ...LABEL_COLUMNS,
];

type Columns = Record<'a' | 'b', Column> &
  Partial<Record<(typeof OPTIONAL)[number] | 'context', Column>> & {
    cluster?: ClusterColumn;
    weight?: WeightColumn;
  };

type Accepted = Extract<Folded, { graph: Graph }>;

interface CheckedColumns {
  columns: Columns;
  contextNames: string[];
  borrow: boolean;
}

function checkColumns(given: ArraysInput): CheckedColumns {
  const hasOnlyRankings = given.rankings && given.a === undefined && given.b === undefined;
  const input = hasOnlyRankings ? { ...given, a: [], b: [] } : given;
  const { borrow = false } = input;
  checkChoice('borrow', borrow, [true, false]);
  if (input.timeUnit !== undefined) {
    checkChoice('timeUnit', input.timeUnit, ['ms']);
    if ((input.time ?? input.rankings?.time) === undefined)
      throw new CareRankError('INVALID_OPTION', 'timeUnit needs time.');
  }
  const { length } = checkList('a', input.a);
  checkLimit('rows', length, LIMITS.records);
  const why = 'one for each value of a';
  const numbers = (field: keyof Columns): Column =>
    numberColumn(
      checkList(field, input[field], length, why),
      (row) => rowPlace('comparisons', row, field),
      borrow,
    );
  const columns: Columns = { a: numbers('a'), b: numbers('b') };
  for (const field of OPTIONAL) if (input[field] !== undefined) columns[field] = numbers(field);
  if (input.weight !== undefined) columns.weight = weightColumn(numbers('weight'));
  for (const field of LABEL_COLUMNS) {
    if (input[field] === undefined) continue;
    const list = checkList(field, input[field], length, why);
    Object.assign(columns, { [field]: clusterColumn(list, borrow, 'comparisons', field) });
  }
  const { names, values } = checkNamedColumns('context', input.context, length);
  if (names.length > 0) {
    columns.context = numberColumn(
      values,
      (at) => rowPlace('comparisons', Math.floor(at / names.length), names[at % names.length]),
      borrow,
    );
  }
  return { columns, contextNames: names, borrow };
}

/** Throws the error for the row that the engine refused. */
function refuseRow(rows: Rows, row: number, contextNames: string[]): never {
  const place: Place = (field) => rowPlace('comparisons', row, field);
  const checkIndex = (field: string, { [row]: index }: NumberArray): void => {
    if (Number.isInteger(index) && index >= 0 && index < rows.itemCount) return;
    throw invalidValue(place(field), `an item index from 0 to ${rows.itemCount - 1}`, index);
  };
  checkIndex('a', rows.a);
  checkIndex('b', rows.b);
  if (rows.outcome) toOutcome(rows.outcome[row], place, 'outcome');
  if (rows.count) toCount(rows.count[row], place, 'count');
  if (rows.weight) toWeight(rows.weight[row], place, 'weight');
  if (rows.time && !Number.isFinite(rows.time[row])) {
    throw invalidValue(place('time'), 'a finite number', rows.time[row]);
  }
  contextNames.forEach((name, k) => {
    toContext(rows.context?.[row * rows.contextCount + k], place, name);
  });
  throw new CareRankError('INVALID_VALUE', `${place()} was invalid, and has changed since.`);
}

/** Reaches the engine before it first waits, unless there are long columns to convert. */
async function foldColumns(
  { columns, contextNames, borrow }: CheckedColumns,
  itemCount: number,
  workspace: Workspace,
): Promise<Accepted> {
  const fields = Object.keys(columns) as (keyof Columns)[];
  const given = Object.values(columns);
  const fold = async (arrays: NumberArray[], isPrivate: boolean): Promise<Accepted> => {
    const [a, b] = arrays;
    const clusterCount = columns.cluster?.count() ?? 0;
    const contextCount = contextNames.length;
    const rows: Rows = { itemCount, a, b, clusterCount, contextCount, isPrivate };
    fields.forEach((field, k) => {
      if (arrays[k].length > 0) rows[field] = arrays[k];
    });
    const folded = await workspace.fold(rows);
    return 'graph' in folded ? folded : refuseRow(rows, folded.invalidRow, contextNames);
  };
  if (isQuick(given)) return fold(given.map(convertAtOnce), false);
  return withConverted(given, borrow, workspace.task, (arrays) => fold(arrays, true));
}

/** Sorts the clusters by label, and forgets those that no record is in. */
async function orderClusters(
  graph: Graph,
  column: ClusterColumn | undefined,
  workspace: Workspace,
): Promise<{ graph: Graph; clusterLabels: string[] }> {
  const { cluster, clusterCount, itemCount } = graph;
  if (!cluster || !column) return { graph, clusterLabels: [] };
  const { task } = workspace;
  const isUsed = new Uint8Array(clusterCount);
  await inSlices(task, cluster.length, 1, (begin, end) => {
    for (let i = begin; i < end; i++) isUsed[cluster[i]] = 1;
  });
  const used: number[] = [];
  const clusterMap = new Uint32Array(clusterCount);
  const labels: string[] = [];
  await inSlices(task, clusterCount, 30, (begin, end) => {
    for (let i = begin; i < end; i++) {
      if (isUsed[i]) {
        used.push(i);
        labels.push(column.labelOf(i));
      } else {
        clusterMap[i] = clusterCount - 1 - (i - used.length); // The unused go last.
      }
    }
  });
  const order = await sortNames(labels, task);
  for (let rank = 0; rank < order.length; rank++) clusterMap[used[order[rank]]] = rank;
  const sorted = await workspace.renumber(graph, range(itemCount), clusterMap);
  return {
    graph: workspace.amend(sorted, { clusterCount: used.length }),
    clusterLabels: Array.from(order, (at) => labels[at]),
  };
}

/** Checked after the fold, where there are fewer. */
async function checkDates(times: Float64Array | undefined, control: Control): Promise<void> {
  if (!times) return;
  await inSlices(control, times.length, 1, (begin, end) => {
    for (let i = begin; i < end; i++) {
      if (Math.abs(times[i]) > LATEST_DATE)
        throw invalidValue('time', 'epoch milliseconds, within the range of a Date,', times[i]);
    }
  });
}

async function foldPairs(
  checked: CheckedColumns,
  itemCount: number,
  workspace: Workspace,
): Promise<Part> {
  const { cluster, weight } = checked.columns;
  const { graph, selfRows } = await foldColumns(checked, itemCount, workspace);
  const repairs = { selfRows, emptyRows: weight?.negligible };
  return { ...(await orderClusters(graph, cluster, workspace)), repairs };
}

export async function stateFromArrays(
  input: ArraysInput,
  workspace: Workspace,
): Promise<DatasetState> {
  const { task } = workspace;
  const itemCount = countItems(input);
  const given = checkNamedColumns('covariates', input.covariates, itemCount);
  const checked = checkColumns(input);
  const { contextNames, borrow } = checked;
  const rankings = checkRankings(input, borrow);
  checkRepeatPolicy(input);
  const timeKind = input.timeUnit ? 'date' : 'number';

  task.stage('folding');
  // Each takes what it needs from the input now; the work on items then overlaps the fold.
  const copying = copyCovariates(given, itemCount, task);
  const naming = input.ids ? copyIds(input.ids, task) : defaultIds(itemCount, task);
  const foldAll = async () => {
    const pairs = workspace.track(foldPairs(checked, itemCount, workspace));
    const earlier = { items: naming, pairs };
    const { graph, ...rest } = await (rankings
      ? addRankings(rankings, input, earlier, workspace)
      : pairs);
    return { ...rest, records: graph, source: 'the arrays' };
  };
  const sided = { pairs: checked.columns, rankings: rankings ?? {}, contextNames, items: naming };
  const [covariates, items, collected] = await Promise.all([
    copying,
    naming,
    hasSides(input)
      ? workspace.track(collectSides(input, sided, workspace))
      : workspace.track(foldAll()),
  ]);
  const { records: graph, clusterLabels, repairs } = collected;
  if (timeKind === 'date') {
    await checkDates(graph.time, task);
    await checkDates(graph.rankings?.time, task);
  }
  return stateOf(items, {
    order: 'given',
    terms: given.names.map((name) => ({ kind: 'number', source: name, name })),
    missing: 'error',
    covariateNames: given.names,
    covariates,
    contextNames,
    clusterLabels,
    ...(graph.time && { timeKind, timeForm: { unit: input.timeUnit } }),
    ...(await resultsOf(collected, workspace)),
    inputWarnings: withRepairs([], repairs),
  });
}
