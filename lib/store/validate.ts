/*
 * A checksum shows only that a file is as its writer left it. These checks cover what the engines
 * and the model take on trust, so that no file can make them crash or return NaN.
 */
import { sumByItem } from '../data/sides/items-view.js';
import type { DatasetState } from '../data/state.js';
import { LATEST_DATE } from '../data/times/times.js';
import { comesFirst, orderWithinPair, tileOf, type Graph } from '../engine/graph.js';
import { sliced, type Steps } from '../support/control.js';
import { describe } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import type { FitState } from '../fitted/fit-state.js';
import { damaged, type Saved } from './format.js';
import { checkSides } from './graphs.js';
import { checkPosterior } from './posterior.js';
import { tallyRankings } from './rankings.js';

/** Relative room for rounding in sums of outcomes. */
const SLACK = 1e-6;
/** No fit comes near this; below it, differences and squares of scores stay finite. */
const LARGEST_SCORE = 1e100;

/** 0 ≤ S²/N ≤ Q ≤ S ≤ N, as holds for any N outcomes in [0, 1]. */
function countsAgree(total: number, wins: number, squares: number): boolean {
  if (!Number.isInteger(total) || total < 1 || total > LARGEST_SCORE) return false;
  const slack = SLACK * total;
  return (
    wins <= total + slack && squares <= wins + slack && (wins * wins) / total <= squares + slack
  );
}

function recordFault(graph: Graph, record: number, latest: number): string | undefined {
  const { itemCount, weight, cluster, context, contextCount } = graph;
  const first = graph.first[record];
  const second = graph.second[record];
  if (first >= itemCount || second >= itemCount) return 'names an item that does not exist';
  if (!comesFirst(first, second)) return 'has its items the wrong way round';
  if (!countsAgree(graph.total[record], graph.wins[record], graph.squares[record])) {
    return 'has impossible counts';
  }
  if (weight && !(weight[record] >= 1 / LIMITS.weight && weight[record] <= LIMITS.weight)) {
    return 'has a weight out of range';
  }
  if (graph.time && !(Math.abs(graph.time[record]) <= latest)) return 'has a time out of range';
  if (cluster && cluster[record] >= graph.clusterCount)
    return 'names a cluster that does not exist';
  for (let column = 0; context && column < contextCount; column++) {
    const value = context[record * contextCount + column];
    if (!(Math.abs(value) <= LIMITS.context) || Object.is(value, -0)) return 'has a bad context';
  }
  return undefined;
}

/** Positive where a record's pair follows that of the record before it, 0 where it is the same. */
function pairOrder({ first, second }: Graph, record: number): number {
  if (record === 0) return 1;
  const before = record - 1;
  return (
    tileOf(first[record], second[record]) - tileOf(first[before], second[before]) ||
    first[record] - first[before] ||
    second[record] - second[before]
  );
}

/** What the records add up to, for comparison with the stored survey. */
interface Tally {
  pairCount: number;
  comparisonCount: number;
  wins: Float64Array;
  losses: Float64Array;
}

function latestTime({ timeKind }: DatasetState): number {
  return timeKind === 'date' ? LATEST_DATE : Number.MAX_VALUE;
}

/** A graph to check, with the components of its items or sides, and the bound on its times. */
interface Records {
  graph: Graph;
  component: Int32Array;
  latest: number;
}

function tallyRecords(
  { graph, component, latest }: Records,
  tally: Tally,
  begin: number,
  end: number,
) {
  for (let record = begin; record < end; record++) {
    const fault = recordFault(graph, record, latest);
    if (fault) throw damaged(`record ${record} ${fault}`);
    const newPair = pairOrder(graph, record);
    if (!((newPair || orderWithinPair(graph, record, record - 1)) > 0)) {
      throw damaged(`record ${record} is out of order`);
    }
    const first = graph.first[record];
    const second = graph.second[record];
    if (component[first] !== component[second]) {
      throw damaged(`record ${record} joins two components`);
    }
    const total = graph.total[record];
    const wins = graph.wins[record];
    if (newPair) tally.pairCount++;
    tally.comparisonCount += total;
    tally.losses[first] += total - wins;
    tally.losses[second] += wins;
    tally.wins[first] += wins;
    tally.wins[second] += total - wins;
  }
}

function* tallyOf(records: Records): Steps<Tally> {
  const { graph, component, latest } = records;
  const wins = new Float64Array(graph.itemCount);
  const losses = new Float64Array(graph.itemCount);
  const tally = { pairCount: 0, comparisonCount: 0, wins, losses };
  yield* sliced(graph.first.length, 32, (begin, end) => tallyRecords(records, tally, begin, end));
  yield* tallyRankings(graph, component, latest, tally);
  return tally;
}

function* checkData(data: DatasetState): Steps {
  const { ids, graph, sides, survey } = data;
  const latest = latestTime(data);
  const tally = yield* tallyOf({ graph, component: survey.component, latest });
  if (sides) {
    const component = yield* checkSides(data, sides);
    const ofSides = yield* tallyOf({ graph: sides.graph, component, latest });
    tally.comparisonCount = ofSides.comparisonCount;
    tally.wins = sumByItem(sides.members, ofSides.wins, ids.length);
    tally.losses = sumByItem(sides.members, ofSides.losses, ids.length);
  }
  const { wins, losses } = tally;

  const near = (a: number, b: number, scale: number): boolean => Math.abs(a - b) <= SLACK * scale;
  let componentCount = 0;
  yield* sliced(ids.length, 32, (begin, end) => {
    for (let item = begin; item < end; item++) {
      const component = survey.component[item];
      const total = wins[item] + losses[item];
      if (component === componentCount) componentCount++;
      const agrees =
        (total === 0 ? component === -1 : component >= 0 && component < componentCount) &&
        near(survey.wins[item], wins[item], total) &&
        near(survey.losses[item], losses[item], total);
      if (!agrees) throw damaged(`the totals of item ${describe(ids[item])} are wrong`);
    }
  });
  const agrees =
    componentCount === survey.componentCount &&
    tally.pairCount === survey.pairCount &&
    near(survey.comparisonCount, tally.comparisonCount, tally.comparisonCount);
  if (!agrees) throw damaged('its totals do not match its records');
  if (data.incomplete?.some((item) => survey.component[item] !== -1))
    throw damaged('a compared item lacks a covariate');
}

/** Covers α, β and the covariates at once: any NaN or infinity among them reaches the sum. */
function* checkScores({ data, fit }: Saved): Steps {
  const { rows, columns, values } = data.covariates;
  const checkItems = (begin: number, end: number): void => {
    for (let item = begin; item < end; item++) {
      let bound = Math.abs(fit.alpha[item]);
      for (let column = 0; column < columns; column++) {
        bound += Math.abs(
          (values[item * columns + column] - fit.centre[column]) * fit.beta[column],
        );
      }
      if (!(bound <= LARGEST_SCORE)) {
        throw damaged(`the score of item ${describe(data.ids[item])} is out of range`);
      }
    }
  };
  yield* sliced(rows, 32 + 8 * columns, checkItems);
}

function checkFit({ gamma, lambda, tau, tolerance, summary, crossValidation }: FitState): void {
  const isSize = (value: number): boolean => value >= 0 && value < Infinity;
  const checks = {
    gamma: gamma.every((value) => Math.abs(value) <= LARGEST_SCORE),
    lambda: lambda >= 0,
    tau: isSize(tau),
    tolerance: isSize(tolerance) && tolerance > 0,
    summary: !Number.isNaN(summary.objective) && summary.kktResidual >= 0,
    crossValidation: crossValidation.every(
      (point) =>
        point.lambda >= 0 &&
        isSize(point.tau) &&
        !Number.isNaN(point.heldOutLoss) &&
        isSize(point.supportSize),
    ),
  };
  for (const [name, passed] of Object.entries(checks)) {
    if (!passed) throw damaged(`its ${name} is out of range`);
  }
}

export function* validate(saved: Saved): Steps {
  yield* checkData(saved.data);
  yield* checkScores(saved);
  checkFit(saved.fit);
  if (saved.fit.posterior) yield* checkPosterior(saved.data, saved.fit.posterior);
}
