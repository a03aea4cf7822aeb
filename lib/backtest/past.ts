/* What a fit may see: the data before a stretch, with every item, whether or not it had played. */
import type { DatasetState } from '../data/state.js';
import { resultsOfSides, surveyGraph } from '../data/survey.js';
import type { Workspace } from '../data/workspace.js';
import type { Rows } from '../engine/engine.js';
import type { Graph, Rankings } from '../engine/graph.js';
import { recounted } from '../engine/rankings.js';
import type { Game } from '../model/forecast/games.js';
import { sidesOf } from '../fitted/columns.js';
import type { Control } from '../support/control.js';
import type { Schedule } from './schedule.js';

export interface Dealt extends Game {
  stretch: number;
}

/** A data set's games, in the order of their stretches. */
export interface Season {
  source: DatasetState;
  schedule: Schedule;
  games: Dealt[];
  /** The games of each stretch that is forecast. */
  stretches: Map<number, Dealt[]>;
}

async function rankingsBefore(
  graph: Graph,
  { deal }: Schedule,
  stretch: number,
  control: Control,
): Promise<Rankings | undefined> {
  if (!graph.rankings) return undefined;
  const counts = graph.rankings.count.map((count, ranking) =>
    deal({ record: graph.first.length + ranking, outcome: 1, count })
      .filter((share) => share.stretch < stretch)
      .reduce((sum, share) => sum + share.count, 0),
  );
  const { time, cluster } = graph.rankings;
  const isKept = (_: number, ranking: number): boolean => counts[ranking] > 0;
  const kept = await recounted(graph.rankings, counts, control);
  return kept && { ...kept, time: time?.filter(isKept), cluster: cluster?.filter(isKept) };
}

/** `columns` are those of the graph's context to keep. */
function rowsOf(graph: Graph, games: Game[], columns: number[]): Rows {
  const column = (valueOf: (game: Game) => number): Float64Array => {
    const values = new Float64Array(games.length);
    for (let k = 0; k < values.length; k++) values[k] = valueOf(games[k]);
    return values;
  };
  const ofRecords = (values?: ArrayLike<number>): Float64Array | undefined =>
    values && column(({ record }) => values[record]);
  const { itemCount, clusterCount, contextCount, context } = graph;
  const width = columns.length;
  const kept = new Float64Array(games.length * width).map(
    (_, at) =>
      context?.[games[Math.floor(at / width)].record * contextCount + columns[at % width]] ?? 0,
  );
  return {
    ...{ itemCount, clusterCount, contextCount: width, isPrivate: true },
    a: column(({ a }) => a),
    b: column(({ b }) => b),
    outcome: column(({ outcome }) => outcome),
    count: column(({ count }) => count),
    weight: ofRecords(graph.weight),
    cluster: ofRecords(graph.cluster),
    time: ofRecords(graph.time),
    context: width > 0 ? kept : undefined,
  };
}

/** `shape` is the source, less any context, covariates or labels that the fit is not to see. */
export async function pastOf(
  { source, schedule, games }: Season,
  stretch: number,
  shape: DatasetState,
  workspace: Workspace,
): Promise<DatasetState> {
  const whole = sidesOf(source).graph;
  const pairs = games.filter((game) => game.stretch < stretch && game.record < whole.first.length);
  const columns = shape.contextNames.map((name) => source.contextNames.indexOf(name));
  const folded = (await workspace.fold(rowsOf(whole, pairs, columns))) as { graph: Graph };
  const rankings = await rankingsBefore(whole, schedule, stretch, workspace.task);
  const time = whole.time && (folded.graph.time ?? new Float64Array());
  const graph = workspace.amend(folded.graph, { rankings, time });
  const told = { source: 'the earlier results', repairs: {} };
  if (shape.sides) {
    const sides = { ...shape.sides, graph };
    return { ...shape, ...(await resultsOfSides(sides, shape.ids.length, told, workspace)) };
  }
  const survey = await surveyGraph(graph, told, workspace.task);
  return { ...shape, graph, survey };
}
