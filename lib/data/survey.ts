import type { Survey } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import type { Task } from '../engine/task.js';
import { paced } from '../support/control.js';
import { CareRankError, counted } from '../support/errors.js';
import { itemGraph, playersSurvey } from './sides/items-view.js';
import { type DatasetState, hasTeams, type Sides } from './state.js';
import type { Repairs } from './warnings.js';
import type { Workspace } from './workspace.js';

/** What messages call the comparisons, and what was left out of them. */
interface Origin {
  source: string;
  repairs: Repairs;
}

export function checkNotEmpty({ first, rankings }: Graph, { source, repairs }: Origin): void {
  if (first.length > 0 || rankings) return;
  const reason = (rows: number | undefined, fact: string, noun = 'row'): string =>
    rows ? ` ${fact} in ${counted(rows, noun)}.` : '';
  throw new CareRankError(
    'NO_COMPARISONS',
    `There are no comparisons to rank from in ${source}.` +
      reason(repairs.SELF_COMPARISONS, 'An item meets itself') +
      reason(repairs.DROPPED_ITEMS, 'An item with missing covariates is') +
      reason(repairs.EMPTY_ROWS, 'The counts or the weight are 0') +
      reason(repairs.SHORT_RANKINGS, 'Nothing is compared', 'ranking'),
  );
}

export function tooFewItems(count: number, source: string): CareRankError {
  const message = `Ranking needs at least 2 items; found ${count} in ${source}.`;
  return new CareRankError('TOO_FEW_ITEMS', message);
}

/** Surveys a finished graph, and refuses one that no model could use. */
export async function surveyGraph(graph: Graph, origin: Origin, task: Task): Promise<Survey> {
  const { source } = origin;
  checkNotEmpty(graph, origin);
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

export async function resultsOfSides(
  sides: Sides,
  itemCount: number,
  origin: Origin,
  workspace: Workspace,
): Promise<Pick<DatasetState, 'graph' | 'sides' | 'survey'>> {
  const { task } = workspace;
  const graph = await itemGraph(sides, itemCount, workspace);
  const survey = await surveyGraph(graph, origin, task);
  if (!hasTeams(sides)) return { graph, sides, survey };
  const ofSides = await task.engine.survey({ graph: sides.graph }, task);
  const ofPlayers = await paced(playersSurvey(sides, ofSides, itemCount), task);
  return { graph, sides, survey: { ...survey, ...ofPlayers } };
}
