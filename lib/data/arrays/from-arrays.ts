import type { Graph } from '../../engine/graph.js';
import { type Control, inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkChoice } from '../../support/options.js';
import { range } from '../../support/sort.js';
import type { ArraysInput } from '../input.js';
import { type Indexed, indexNames, Registry, sortUsed } from '../names/names.js';
import { checkRepeatPolicy } from '../rankings/lineup.js';
import { blankComparison, type Collected, Collector } from '../rows/collector.js';
import { sideTableFor } from '../sides/teams.js';
import type { DatasetState } from '../state.js';
import { surveyGraph } from '../survey.js';
import { LATEST_DATE } from '../times/times.js';
import { invalidValue, type Place, rowPlace } from '../values.js';
import { withRepairs } from '../warnings.js';
import type { Workspace } from '../workspace.js';
import { type Arrays, arraysOf, convertAtOnce, isQuick, withConverted } from './columns.js';
import { copyCovariates, countItems, nameItems } from './items.js';
import { checkIndexes, collectArrays, readNumbers } from './rows.js';
import { checkNamedColumns, checkTables, EXTRAS, type Tables } from './tables.js';

export const ARRAYS_OPTIONS = [
  ...['ids', 'itemCount', 'covariates', 'a', 'b', 'outcome', 'margin', 'context', ...EXTRAS],
  ...['rankings', 'teams', 'repeatedEntrants', 'timeUnit', 'borrow'],
];

const SOURCE = 'the arrays';

interface Job {
  input: ArraysInput;
  tables: Tables;
  itemCount: number;
  workspace: Workspace;
}

/** Reaches the engine before it first waits, unless there are long columns to convert. */
async function foldPairs({
  input,
  tables,
  itemCount,
  workspace,
}: Job): Promise<Omit<Collected, 'survey'>> {
  const { pairs, contextNames } = tables;
  const contextCount = contextNames.length;
  const clusters = pairs.cluster?.labels;
  const fold = async (arrays: Arrays, isPrivate: boolean) => {
    const { a, b } = arrays;
    const counts = { itemCount, clusterCount: clusters?.size ?? 0, contextCount };
    const folded = await workspace.fold({
      ...counts,
      a,
      b,
      isPrivate,
      ...(a.length > 0 && arrays),
    });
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
    : withConverted([pairs], !!input.borrow, workspace.task, ([arrays]) => fold(arrays, true)));
  const repairs = { SELF_COMPARISONS: selfRows, EMPTY_ROWS: pairs.weight?.negligible };
  if (!graph.cluster || !clusters) return { graph, clusterLabels: [], repairs };

  const { ids, map } = await sortUsed(graph.cluster, clusters, workspace.task);
  const sorted = await workspace.renumber(graph, { items: range(itemCount), clusters: map });
  return {
    graph: workspace.amend(sorted, { clusterCount: ids.length }),
    clusterLabels: ids,
    repairs,
  };
}

/** Copies the caller's typed arrays before it first waits. */
async function resultsOf(job: Job, naming: Promise<Indexed>): Promise<Collected> {
  const { input, tables, workspace } = job;
  const { task } = workspace;
  const { pairs, rankings, teams } = tables;
  const repeats = checkRepeatPolicy(input);
  const named = (field: string) => (field in pairs || field in rankings ? field : undefined);
  const sides = sideTableFor({ category: named('category'), rater: named('rater') }, !!input.teams);
  if (!sides && !input.rankings) {
    const folded = await foldPairs(job);
    const origin = { source: SOURCE, repairs: folded.repairs };
    return { ...folded, survey: await surveyGraph(folded.graph, origin, task) };
  }

  const folding = sides ? undefined : workspace.track(foldPairs(job));
  const byRows = [sides ? pairs : {}, rankings, teams];
  return withConverted(byRows, !!input.borrow, task, async (arrays) => {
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
  const { timeUnit, borrow = false } = input;
  checkChoice('borrow', borrow, [true, false]);
  if (timeUnit !== undefined) {
    checkChoice('timeUnit', timeUnit, ['ms']);
    if ((input.time ?? input.rankings?.time) === undefined)
      throw new CareRankError('INVALID_OPTION', 'timeUnit needs time.');
  }
  const itemCount = countItems(input);
  const { names, column } = checkNamedColumns('covariates', input, itemCount);
  const tables = checkTables(input);

  task.stage('folding');
  // Each takes what it needs from the input now; the work on items then overlaps the fold.
  const copying = copyCovariates(column, itemCount, task);
  const naming = nameItems(input, itemCount, task);
  const folding = workspace.track(resultsOf({ input, tables, itemCount, workspace }, naming));
  const [covariates, items, { repairs, ...results }] = await Promise.all([
    copying,
    naming,
    folding,
  ]);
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
