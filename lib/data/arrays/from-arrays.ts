import type { Matrix } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { zeros } from '../../engine/matrix.js';
import { type Control, forEachIndex, inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { range } from '../../support/sort.js';
import type { ArraysInput } from '../input.js';
import { indexItems } from '../items/items.js';
import { type Indexed, indexNames, Registry, sortUsed } from '../names/names.js';
import { blankComparison, type Collected, Collector } from '../rows/collector.js';
import { sideTableFor } from '../sides/teams.js';
import type { DatasetState } from '../state.js';
import { surveyGraph } from '../survey.js';
import { LATEST_DATE } from '../times/times.js';
import { invalidValue, type Place, rowPlace } from '../values.js';
import { withRepairs } from '../warnings.js';
import type { Workspace } from '../workspace.js';
import {
  type Arrays,
  arraysOf,
  type Column,
  convertAtOnce,
  isQuick,
  withConverted,
} from './columns.js';
import { checkIndexes, collectArrays, readNumbers } from './rows.js';
import { checkTables, EXTRAS, type Tables } from './tables.js';

export const ARRAYS_OPTIONS = [
  ...['ids', 'itemCount', 'covariates', 'a', 'b', 'outcome', 'margin', 'context', ...EXTRAS],
  ...['rankings', 'teams', 'repeatedEntrants', 'timeUnit', 'borrow'],
];

const SOURCE = 'the arrays';

/** Reaches the engine before it first waits, unless there are long columns to convert. */
async function foldPairs(tables: Tables, workspace: Workspace): Promise<Omit<Collected, 'survey'>> {
  const { pairs, contextNames, itemCount, borrow } = tables;
  const contextCount = contextNames.length;
  const clusters = pairs.cluster?.labels;
  const fold = async (arrays: Arrays, isPrivate: boolean) => {
    const { a, b } = arrays;
    const counts = { itemCount, clusterCount: clusters?.size ?? 0, contextCount };
    const rows = { ...counts, a, b, isPrivate, ...(a.length > 0 && arrays) };
    const folded = await workspace.fold(rows);
    if ('graph' in folded) return folded;
    // The engine says only which row it refused. Reading that row again says why.
    const at = folded.invalidRow;
    const place: Place = (field) => rowPlace('comparisons', at, field);
    await checkIndexes(pairs.a, a.subarray(0, at + 1), itemCount, workspace.task);
    await checkIndexes(pairs.b, b.subarray(0, at + 1), itemCount, workspace.task);
    readNumbers(arrays, at, contextNames, blankComparison(contextCount), place);
    throw new CareRankError('INVALID_VALUE', `${place()} was invalid, and has changed since.`);
  };
  const { graph, selfRows } = await (isQuick(Object.values(pairs))
    ? fold(arraysOf(pairs, convertAtOnce), false)
    : withConverted([pairs], borrow, workspace.task, ([arrays]) => fold(arrays, true)));
  const repairs = { SELF_COMPARISONS: selfRows, EMPTY_ROWS: pairs.weight?.negligible };
  if (!graph.cluster || !clusters) return { graph, clusterLabels: [], repairs };

  const { ids, map } = await sortUsed(graph.cluster, clusters, workspace.task);
  const isSorted = map.every((to, from) => to === from);
  const sorted = isSorted
    ? graph
    : await workspace.refold([graph], { items: range(itemCount), clusters: map });
  return {
    graph: workspace.amend(sorted, { clusterCount: ids.length }),
    clusterLabels: ids,
    repairs,
  };
}

/** Copies the caller's typed arrays before it first waits. */
async function resultsOf(
  tables: Tables,
  naming: Promise<Indexed>,
  workspace: Workspace,
): Promise<Collected> {
  const { task } = workspace;
  const { pairs, rankings, teams, repeats } = tables;
  const named = (field: string) => (field in pairs || field in rankings ? field : undefined);
  const sides = sideTableFor(
    { category: named('category'), rater: named('rater') },
    'items' in teams,
  );
  if (!sides && !rankings.items) {
    const folded = await foldPairs(tables, workspace);
    const origin = { source: SOURCE, repairs: folded.repairs };
    return { ...folded, survey: await surveyGraph(folded.graph, origin, task) };
  }

  const folding = sides ? undefined : workspace.track(foldPairs(tables, workspace));
  const byRows = [sides ? pairs : {}, rankings, teams];
  return withConverted(byRows, tables.borrow, task, async (arrays) => {
    const [known, folded] = await Promise.all([naming, folding]);
    const items = new Registry('items', LIMITS.items, known);
    const hasTimes = 'time' in (pairs.a.list.length > 0 ? pairs : rankings);
    const earlier = folded?.graph.first.length
      ? { graph: folded.graph, clusters: await indexNames(folded.clusterLabels, task) }
      : undefined;
    const collector = new Collector({ items, repeats, hasTimes, sides, earlier }, workspace);
    collector.setContext(tables.contextNames);
    collector.skipped.SELF_COMPARISONS = folded?.repairs.SELF_COMPARISONS;
    collector.emptyRows = folded?.repairs.EMPTY_ROWS ?? 0;
    await collectArrays(tables, arrays, collector, task);
    return collector.finish(range(items.size), SOURCE);
  });
}

/** Copies before it first waits. */
async function copyCovariates(column: Column, rows: number, control: Control): Promise<Matrix> {
  const columns = column.list.length / rows;
  const { values } = zeros(rows, columns);
  values.set(convertAtOnce(column));
  await inSlices(control, values.length, 1, (begin, end) => {
    for (let at = begin; at < end; at++) {
      if (!Number.isFinite(values[at]))
        throw invalidValue(column.where(at), 'a finite number', values[at]);
    }
  });
  return { rows, columns, values };
}

/** Copies before it first waits. */
async function nameItems(input: ArraysInput, count: number, control: Control): Promise<Indexed> {
  if (input.ids) return indexItems(Array.from(input.ids), (index) => `ids[${index}]`, control);
  // '0', '1', … need no Map, since each says its own index.
  const ids: string[] = [];
  await forEachIndex(control, count, 30, (i) => ids.push(String(i)));
  return { ids, indexOf: { get: (id) => (ids[Number(id)] === id ? Number(id) : undefined) } };
}

/** Checked after the fold, where there are fewer. */
async function checkDates({ time, rankings }: Graph, control: Control): Promise<void> {
  for (const times of [time ?? [], rankings?.time ?? []]) {
    await inSlices(control, times.length, 1, (begin, end) => {
      for (let i = begin; i < end; i++) {
        if (Math.abs(times[i]) > LATEST_DATE)
          throw invalidValue('time', 'epoch milliseconds, within the range of a Date,', times[i]);
      }
    });
  }
}

export async function stateFromArrays(
  input: ArraysInput,
  workspace: Workspace,
): Promise<DatasetState> {
  const { task } = workspace;
  const { timeUnit } = input;
  const tables = checkTables(input);
  const { itemCount } = tables;
  const { names, column } = tables.covariates;

  task.stage('folding');
  // Each takes what it needs from the input now; the work on items then overlaps the fold.
  const copying = copyCovariates(column, itemCount, task);
  const naming = nameItems(input, itemCount, task);
  const folding = workspace.track(resultsOf(tables, naming, workspace));
  const [covariates, items, collected] = await Promise.all([copying, naming, folding]);
  const { repairs, ...results } = collected;
  if (timeUnit) await checkDates(results.graph, task);
  return {
    ...items,
    order: 'given',
    terms: names.map((name) => ({ kind: 'number', source: name, name })),
    missing: 'error',
    covariateNames: names,
    covariates,
    contextNames: tables.contextNames,
    ...(results.graph.time && {
      timeKind: timeUnit ? 'date' : 'number',
      timeForm: { unit: timeUnit },
    }),
    ...results,
    inputWarnings: withRepairs([], repairs),
  };
}
