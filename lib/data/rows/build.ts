import { forEachIndex } from '../../support/control.js';
import { LIMITS } from '../../support/limits.js';
import type { MissingPolicy, RepeatPolicy } from '../input.js';
import { checkListedAgain } from '../items/append.js';
import { encodeItems } from '../items/encode.js';
import { resolveFormula } from '../items/formula.js';
import { checkGaps, readItems } from '../items/items.js';
import type { ItemTable } from '../items/table.js';
import { chooseTerms } from '../items/terms.js';
import { indexNames, NAME_COST, Registry } from '../names/names.js';
import type { SideTable } from '../sides/table.js';
import type { DatasetState } from '../state.js';
import { tooFewItems } from '../survey.js';
import type { TimeReader } from '../times/times.js';
import { withRepairs } from '../warnings.js';
import type { Workspace } from '../workspace.js';
import { Collector } from './collector.js';

/** What rows and files have in common. */
interface Recipe {
  table: ItemTable | undefined;
  formulas: readonly string[];
  missing: MissingPolicy;
  repeats: RepeatPolicy;
  times: TimeReader | undefined;
  sides?: SideTable;
  /** Resolves to the name that messages give the comparisons. */
  collect(collector: Collector): Promise<string>;
}

/** With a `base`, only the new rows are folded. The old are renumbered if new names fall among theirs. */
export async function buildState(
  recipe: Recipe,
  workspace: Workspace,
  base?: DatasetState,
): Promise<DatasetState> {
  const { task } = workspace;
  const { table, formulas, missing, repeats, times, sides } = recipe;
  if (!base && table && table.ids.length < 2) throw tooFewItems(table.ids.length, table.name);
  const requests = base?.terms ?? (table ? formulas.map((one) => resolveFormula(one, table)) : []);
  const listed = table && (await readItems(table, requests, missing, task, base));
  table?.forgetCells?.();
  const items = new Registry('items', LIMITS.items, base ?? listed);
  if (base && listed) {
    await checkListedAgain(base, listed, task);
    await forEachIndex(task, listed.ids.length, NAME_COST, (k) => items.add(listed.ids[k]));
  }

  const { inputWarnings = [], order = listed ? 'given' : 'sorted' } = base ?? {};
  const droppedBefore = inputWarnings.find(({ code }) => code === 'DROPPED_ITEMS')?.ids ?? [];
  const dropped = new Set([...droppedBefore, ...(listed?.dropped ?? [])]);
  const mustBeListed = listed !== undefined || requests.length > 0;
  const itemTable = base && mustBeListed ? 'the Dataset or the items appended' : table?.name;
  const earlier = base && {
    graph: (base.sides ?? base).graph,
    clusters: await indexNames(base.clusterLabels, task),
  };
  const setup = { items, itemTable, dropped, repeats, hasTimes: !!times, times, sides, earlier };
  const collector = new Collector(setup, workspace);
  collector.setContext(base?.contextNames ?? []);
  task.stage('reading comparisons');
  const source = await recipe.collect(collector);

  task.stage('folding');
  const itemOrder =
    order === 'given' && mustBeListed
      ? items.inArrivalOrder()
      : await items.sorted(order === 'given' ? 'after' : 'among', task);
  const { repairs, ...results } = await collector.finish(itemOrder.map, source);
  const { ids, indexOf } =
    items.added.length > 0 ? await indexNames(itemOrder.ids, task) : items.known;

  const { component } = results.survey;
  if (listed) checkGaps(listed, component.subarray(base?.ids.length));
  const { known, warnings } = base
    ? { known: base, warnings: [] }
    : await chooseTerms(listed, component, task);
  const { imputed, ...encoded } = await encodeItems(known, listed, missing, component, task);
  const repaired = { IMPUTED: imputed, DROPPED_ITEMS: listed?.dropped };
  return {
    ...{ ids, indexOf, order, missing, contextNames: collector.contextNames },
    ...(base?.labels && { labels: base.labels }),
    ...(times && { timeKind: times.kind, timeForm: times.form }),
    ...encoded,
    ...results,
    inputWarnings: [...withRepairs(inputWarnings, repairs, repaired), ...warnings],
  };
}
