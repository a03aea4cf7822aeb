import { LIMITS } from '../../support/limits.js';
import { Collector } from './collector.js';
import { encodeItems, newCovariates } from '../items/encode.js';
import { resolveFormula } from '../items/formula.js';
import type { MissingPolicy, RepeatPolicy } from '../input.js';
import type { ItemTable } from '../items/table.js';
import { readItems } from '../items/items.js';
import { indexNames, Registry } from '../names/names.js';
import { withRankings } from '../rankings/join.js';
import type { SideTable } from '../sides/table.js';
import { type DatasetState, stateOf } from '../state.js';
import { resultsOf, tooFewItems } from '../survey.js';
import type { TimeReader } from '../times/times.js';
import { withRepairs } from '../warnings.js';
import type { Workspace } from '../workspace.js';

/** What rows and files have in common. */
export interface Recipe {
  table: ItemTable | undefined;
  formulas: readonly string[];
  missing: MissingPolicy;
  repeats: RepeatPolicy;
  times: TimeReader | undefined;
  sides?: SideTable;
  /** Resolves to the name that messages give the comparisons. */
  collect(collector: Collector): Promise<string>;
}

export async function buildState(recipe: Recipe, workspace: Workspace): Promise<DatasetState> {
  const { task } = workspace;
  const { table, missing, repeats, times, sides } = recipe;
  if (table && table.ids.length < 2) throw tooFewItems(table.ids.length, table.name);
  const requests = table ? recipe.formulas.map((formula) => resolveFormula(formula, table)) : [];
  const listed = table && (await readItems(table, requests, missing, task));
  table?.forgetCells?.();

  const items = new Registry('items', LIMITS.items, listed);
  const clusters = new Registry('clusters', LIMITS.clusters);
  const dropped = new Set(listed?.dropped);
  const collector = new Collector(
    { items, clusters, dropped, repeats, times, sides, itemTable: table?.name },
    workspace,
  );
  task.stage('reading comparisons');
  const source = await recipe.collect(collector);

  task.stage('folding');
  const itemOrder = await items.sorted('after', task);
  const clusterOrder = await clusters.sorted('after', task);
  const numbering = collector.numbering(itemOrder.map, clusterOrder.map);
  const { pairs, rankings } = await collector.finish(numbering);
  const records = await withRankings(pairs, rankings, numbering, workspace);
  const { contextNames } = collector;
  const repairs = { ...collector.repairs, imputed: listed?.imputed, dropped: listed?.dropped };
  const collected = { records, table: collector.sides, itemMap: itemOrder.map, source, repairs };
  const results = await resultsOf(collected, workspace);

  const { ids, indexOf } = listed ?? (await indexNames(itemOrder.ids, task));
  const encoded = listed && (await encodeItems(listed, results.survey.component, task));
  const plain = { terms: [], covariateNames: [], covariates: newCovariates(ids.length, 0) };
  return stateOf(
    { ids, indexOf },
    {
      ...(encoded?.encoding ?? plain),
      order: listed ? 'given' : 'sorted',
      missing,
      contextNames,
      clusterLabels: clusterOrder.ids,
      ...(times && { timeKind: times.kind, timeForm: times.form }),
      ...results,
      inputWarnings: [...withRepairs([], repairs), ...(encoded?.warnings ?? [])],
    },
  );
}
