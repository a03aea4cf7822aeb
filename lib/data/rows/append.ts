import { type Control, inSlices, paced } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import {
  checkSameCovariates,
  extendCovariates,
  readMoreItems,
  settleGaps,
} from '../items/append.js';
import { withContext } from './batches.js';
import { Collector } from './collector.js';
import { collectRows } from './comparisons.js';
import { checkCovariateOptions } from '../items/formula.js';
import type { RowsInput } from '../input.js';
import type { Items } from '../items/items.js';
import { checkSequence } from './iterate.js';
import { checkMarginField } from '../margins/column.js';
import { indexNames, NAME_COST, type Ordering, Registry } from '../names/names.js';
import { withRankings } from '../rankings/join.js';
import { checkRepeatPolicy } from '../rankings/store.js';
import { sideTableFor } from '../sides/teams.js';
import { type DatasetState, stateOf } from '../state.js';
import { addedSurveys, resultsOf } from '../survey.js';
import { droppedIds, withRepairs } from '../warnings.js';
import { checkTimeOptions, TimeReader } from '../times/times.js';
import type { Workspace } from '../workspace.js';

async function registerItems(
  base: DatasetState,
  listed: Items | undefined,
  control: Control,
): Promise<Registry> {
  const items = new Registry('items', LIMITS.items, { ids: base.ids, indexOf: base.indexOf });
  const fresh = listed?.ids ?? [];
  await inSlices(control, fresh.length, NAME_COST, (begin, end) => {
    for (let i = begin; i < end; i++) items.add(fresh[i]);
  });
  return items;
}

async function orderItems(
  base: DatasetState,
  items: Registry,
  areListed: boolean,
  control: Control,
): Promise<Ordering> {
  if (base.order === 'sorted') return items.sorted('among', control);
  return areListed ? items.inArrivalOrder() : items.sorted('after', control);
}

/** The new times are read as the old ones were, unless the options say otherwise. */
function moreTimes(
  { timeKind, timeForm = {} }: DatasetState,
  more: RowsInput,
): TimeReader | undefined {
  const field = more.time === undefined && timeKind ? (timeForm.field ?? 'time') : more.time;
  checkTimeOptions(more, field, 'time');
  if (field === undefined) return undefined;
  if (!timeKind) {
    throw new CareRankError(
      'MIXED_TIMES',
      'This Dataset has no times, so appended rows cannot have any. Build a new Dataset.',
    );
  }
  const form = {
    field,
    unit: more.timeUnit ?? timeForm.unit,
    isGuessed: more.timeUnit ? undefined : timeForm.isGuessed,
    order: more.dateOrder ?? timeForm.order,
  };
  return new TimeReader(form, timeKind);
}

/** Folds only the new rows. The old records are renumbered only if new names fall among theirs. */
export async function appendState(
  base: DatasetState,
  more: RowsInput,
  workspace: Workspace,
): Promise<DatasetState> {
  const { task } = workspace;
  const rows = checkSequence('comparisons', more.comparisons);
  const { formulas, missing } = checkCovariateOptions(more, base.missing);
  if (more.covariates !== undefined) checkSameCovariates(base, formulas);
  const times = moreTimes(base, more);
  const margin = checkMarginField(more.margin, base.contextNames);
  const sides = sideTableFor(more, base);
  if (sides && base.sides) await paced(sides.resume(base.sides), task);
  const itemRows = more.items === undefined ? undefined : checkSequence('items', more.items);
  const listed = itemRows && (await readMoreItems(base, itemRows, missing, task));

  const items = await registerItems(base, listed, task);
  const knownClusters = await indexNames(base.clusterLabels, task);
  const clusters = new Registry('clusters', LIMITS.clusters, knownClusters);
  const mustBeListed = listed !== undefined || base.terms.length > 0;
  const collector = new Collector(
    {
      items,
      clusters,
      times,
      sides,
      repeats: checkRepeatPolicy(more),
      dropped: new Set([...droppedIds(base.inputWarnings), ...(listed?.dropped ?? [])]),
      itemTable: mustBeListed ? 'the Dataset or the items appended' : undefined,
      isClustered: base.clusterLabels.length > 0,
    },
    workspace,
  );
  collector.setContext(base.contextNames);
  task.stage('reading comparisons');
  await collectRows(rows, collector, task, margin);

  task.stage('folding');
  const { contextNames } = collector;
  const itemOrder = await orderItems(base, items, mustBeListed, task);
  const clusterOrder = await clusters.sorted('among', task);
  const before = (base.sides ?? base).graph;
  const old = withContext(before, contextNames.length, workspace);
  const numbering = collector.numbering(itemOrder.map, clusterOrder.map);
  const added = await collector.finish(numbering);
  const fresh = await withRankings(added.pairs, added.rankings, numbering, workspace);
  const freshSurvey = await task.engine.survey({ graph: fresh }, task);
  const merged = await workspace.merge(
    await workspace.renumber(old, numbering.items, clusterOrder.map),
    fresh,
  );
  const records = await withRankings(
    merged,
    [before.rankings, ...added.rankings],
    numbering,
    workspace,
  );
  const repairs = { ...collector.repairs, dropped: listed?.dropped };
  const table = collector.sides;
  const quick = table ? undefined : addedSurveys(base.survey, freshSurvey, records);
  const collected = { records, table, itemMap: itemOrder.map, source: 'the rows', repairs };
  const results = quick ? { graph: records, survey: quick } : await resultsOf(collected, workspace);
  const { survey } = results;
  const gaps = settleGaps(base, listed, missing, survey.component);
  const imputed = [...gaps.imputed, ...(listed?.imputed ?? [])];
  return stateOf(items.added.length > 0 ? await indexNames(itemOrder.ids, task) : items.known, {
    ...(base.labels && { labels: base.labels }),
    order: base.order,
    terms: base.terms,
    missing,
    covariateNames: base.covariateNames,
    covariates: await extendCovariates(base, listed, survey.component, task),
    ...(gaps.incomplete.length > 0 && { incomplete: Uint32Array.from(gaps.incomplete) }),
    contextNames,
    clusterLabels: clusterOrder.ids,
    ...(times && { timeKind: base.timeKind, timeForm: times.form }),
    ...results,
    inputWarnings: withRepairs(base.inputWarnings, { ...repairs, imputed }),
  });
}
