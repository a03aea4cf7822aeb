import type { Survey } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import type { Task } from '../engine/task.js';
import { CareRankError, counted } from '../support/errors.js';
import { itemGraph, playersSurvey } from './sides/items-view.js';
import { settleSides } from './sides/settle.js';
import type { SideTable } from './sides/table.js';
import { type DatasetState, hasTeams, type Sides } from './state.js';
import type { Repairs } from './warnings.js';
import type { Workspace } from './workspace.js';

function noComparisons(
  source: string,
  { selfRows, droppedRows, emptyRows, shortRankings }: Repairs,
): CareRankError {
  const reasons = [
    selfRows ? ` An item meets itself in ${counted(selfRows, 'row')}.` : '',
    droppedRows ? ` An item with missing covariates is in ${counted(droppedRows, 'row')}.` : '',
    emptyRows ? ` The counts or the weight are 0 in ${counted(emptyRows, 'row')}.` : '',
    shortRankings ? ` Nothing is compared in ${counted(shortRankings, 'ranking')}.` : '',
  ];
  const message = `There are no comparisons to rank from in ${source}.${reasons.join('')}`;
  return new CareRankError('NO_COMPARISONS', message);
}

export function tooFewItems(count: number, source: string): CareRankError {
  const message = `Ranking needs at least 2 items; found ${count} in ${source}.`;
  return new CareRankError('TOO_FEW_ITEMS', message);
}

/** Surveys a finished graph, and refuses one that no model could use. */
export async function surveyGraph(
  graph: Graph,
  source: string,
  repairs: Repairs,
  task: Task,
): Promise<Survey> {
  if (graph.first.length === 0 && !graph.rankings) throw noComparisons(source, repairs);
  if (graph.clusterCount === 1) {
    throw new CareRankError(
      'ONE_CLUSTER',
      `Every comparison in ${source} is in the same cluster, so there is no variation between ` +
        'clusters to measure. Leave the cluster out.',
    );
  }
  task.stage('surveying');
  const survey = await task.engine.survey({ graph }, task);
  if (survey.comparisonCount > Number.MAX_SAFE_INTEGER) {
    throw new CareRankError('LIMIT_EXCEEDED', `The counts in ${source} add up to more than 2^53.`);
  }
  return survey;
}

/** The records on their way into a Dataset. */
export interface Collected {
  records: Graph;
  /** Where the records are between its sides, and the final indexes of their members. */
  table?: SideTable;
  itemMap?: Uint32Array;
  source: string;
  repairs: Repairs;
}

export type Results = Pick<DatasetState, 'graph' | 'sides' | 'survey'>;

export async function resultsOf(collected: Collected, workspace: Workspace): Promise<Results> {
  const { records, table, itemMap, source, repairs } = collected;
  const { task } = workspace;
  if (!table || !itemMap)
    return { graph: records, survey: await surveyGraph(records, source, repairs, task) };
  if (records.first.length === 0 && !records.rankings) throw noComparisons(source, repairs);
  const sides = await settleSides(records, table, itemMap, workspace);
  return resultsOfSides(sides, itemMap.length, collected, workspace);
}

export async function resultsOfSides(
  sides: Sides,
  itemCount: number,
  { source, repairs }: Pick<Collected, 'source' | 'repairs'>,
  workspace: Workspace,
): Promise<Results> {
  const { task } = workspace;
  const graph = await itemGraph(sides, itemCount, workspace);
  const survey = await surveyGraph(graph, source, repairs, task);
  if (!hasTeams(sides)) return { graph, sides, survey };
  const ofSides = await task.engine.survey({ graph: sides.graph }, task);
  const ofPlayers = await playersSurvey(sides, ofSides, itemCount, task);
  return { graph, sides, survey: { ...survey, ...ofPlayers } };
}

/**
 * The survey of a merged graph without a pass over it. Nothing where that needs one: if there are
 * new items, new links between components, or several records to a pair.
 */
export function addedSurveys(old: Survey, added: Survey, merged: Graph): Survey | undefined {
  const { component } = old;
  const isPlain = !merged.weight && !merged.cluster && !merged.time && !merged.context;
  if (!isPlain || old.componentCount > 1 || merged.itemCount !== component.length) return undefined;
  const wins = old.wins.slice();
  const losses = old.losses.slice();
  for (let item = 0; item < added.component.length; item++) {
    if (component[item] < 0 && added.component[item] >= 0) return undefined;
    wins[item] += added.wins[item];
    losses[item] += added.losses[item];
  }
  const comparisonCount = old.comparisonCount + added.comparisonCount;
  if (comparisonCount > Number.MAX_SAFE_INTEGER) return undefined; // For surveyGraph to refuse.
  return { ...old, wins, losses, comparisonCount, pairCount: merged.first.length };
}
