import test from 'ava';
import { zeros } from '../../lib/engine/matrix.js';
import { lastTimes } from '../../lib/board/eligible.js';
import { atOnce } from '../../lib/support/control.js';
import { runner, testEngines } from '../engine/engines.js';
import { assertClose } from '../helpers/assertions.js';
import { pack, sequence, sum } from '../helpers/dense.js';
import { graphOf, inOrder, randomRows } from './plain.js';

const RACE = { groups: [[0], [1, 2]], unplaced: [3, 4], count: 4, weight: 2, cluster: 1, time: 7 };

testEngines('a survey splits a count by the share of the others beaten', async (t, run) => {
  const graph = graphOf(9, [RACE, inOrder(8, 7, 6)]);
  const survey = await run('survey', { graph });
  t.deepEqual([...survey.wins], [4, 2.5, 2.5, 0, 0, 0, 0, 0.5, 1]);
  t.deepEqual([...survey.losses], [0, 1.5, 1.5, 4, 4, 0, 1, 0.5, 0]);
  t.deepEqual([...survey.component], [0, 0, 0, 0, 0, -1, 1, 1, 1]);
  t.like(survey, { comparisonCount: 5, pairCount: 0, componentCount: 2 });
});

testEngines('a profile has the weights, the times and the separating columns', async (t, run) => {
  const rows = [RACE, { ...inOrder(0, 1, 3), weight: 3, cluster: 0, time: -2 }];
  const graph = graphOf(5, rows, ['weight', 'cluster', 'time']);
  // The unplaced are in no order, but a tie is a win for both.
  const covariates = pack([
    [3, 3, 1],
    [2, 2, 2],
    [2, 1, 2],
    [0, 0, 0],
    [1, 0, 0],
  ]);
  t.deepEqual(await run('profile', { graph, covariates }), {
    totalWeight: 11,
    clusterSizes: Float64Array.of(9, 16),
    separating: Uint32Array.of(0),
    earliest: -2,
    latest: 7,
  });
});

testEngines('the unplaced have no chain of wins to each other', async (t, run) => {
  const graph = graphOf(5, [RACE, inOrder(3, 2, 0)]);
  const survey = await run('survey', { graph });
  t.deepEqual([...(await run('oneWayItems', { graph, survey }))], [4]);
});

testEngines('the last of many rankings can settle an item or a column', async (t, run) => {
  const rows = sequence(1000, (k) => (k % 2 === 0 ? inOrder(0, 1, 2) : inOrder(0, 2, 1)));
  const covariates = pack([[1], [0], [0]]);
  const openIn = async (graph) => {
    const items = await run('oneWayItems', { graph, survey: await run('survey', { graph }) });
    return [...items, ...(await run('profile', { graph, covariates })).separating];
  };
  t.deepEqual(await openIn(graphOf(3, rows)), [0, 0]);
  t.deepEqual(await openIn(graphOf(3, [...rows, inOrder(2, 1, 0)])), []);
  t.deepEqual(await openIn(graphOf(3, [inOrder(2, 1, 0), ...rows])), []);
});

testEngines('a timeline gives entrants a node in each period', async (t, run) => {
  const rows = [
    { ...inOrder(2, 1, 3), time: 5 },
    { ...inOrder(0, 1, 2), time: 1 },
  ];
  const found = await run('timeline', { graph: graphOf(4, rows, ['time']), origin: 0, width: 2 });
  t.deepEqual([...found.graph.rankings.items], [5, 4, 3, 0, 1, 2]);
  t.deepEqual([...found.period], [0, 0, 0, 2, 2, 2]);
  t.is(found.graph.first.length, 0);
});

test("an entrant's last result may be a ranking", (t) => {
  const graph = graphOf(6, [RACE, { ...inOrder(0, 1, 5), time: 9 }], ['time']);
  t.deepEqual([...atOnce(lastTimes(graph, 9))], [9, 9, 7, 7, 7, 9]);
  t.deepEqual([...atOnce(lastTimes(graph, 8))], [7, 7, 7, 7, 7, -Infinity]);
});

/** The loss and the weight of each fold, at scores fitted without it. */
async function foldsOf(run, itemCount, rows, ranks = undefined) {
  const request = {
    ...{
      graph: graphOf(itemCount, rows),
      covariates: zeros(itemCount, 0),
      ridge: new Float64Array(0),
    },
    ...{
      lambdas: Float64Array.of(0),
      taus: Float64Array.of(1),
      tolerance: 1e-9,
      maxIterations: 50,
    },
  };
  const steps = await Promise.all(
    sequence(5, (fold) => run('fit', { ...request, holdOut: { folds: 5, fold, seed: 2, ranks } })),
  );
  return steps.flatMap(([step]) => [step.heldOutWeight, step.heldOutLoss]);
}

const weightsOf = (folds) => folds.filter((_, k) => k % 2 === 0);

testEngines('folds depend on what the rankings say, and on nothing else', async (t, run) => {
  const rows = randomRows({ items: 8, rows: 80, scores: Math.sin, rich: true });
  const folds = await foldsOf(run, 8, rows);
  t.is(sum(weightsOf(folds)), sum(rows.map((row) => row.count)));
  const apart = rows.flatMap((row) => sequence(row.count, () => ({ ...row, count: 1 })));
  assertClose(t, await foldsOf(run, 8, apart.reverse()), folds, 1e-7);
  const moved = (items) => items.map((item) => item + 1).reverse();
  const shifted = rows.map((row) => ({
    ...row,
    groups: row.groups.map(moved),
    unplaced: moved(row.unplaced),
  }));
  const ranks = Uint32Array.of(0, ...sequence(8));
  assertClose(t, await foldsOf(run, 9, shifted, ranks), folds, 1e-7);
});

testEngines('copies of one ranking are spread over the folds', async (t, run) => {
  for (const rows of [
    sequence(1000, () => inOrder(0, 1, 2)),
    [{ ...inOrder(0, 1, 2), count: 1000 }],
  ]) {
    const weights = weightsOf(await foldsOf(run, 3, rows));
    t.is(sum(weights), 1000);
    t.true(weights.every((weight) => Math.abs(weight - 200) < 4 * Math.sqrt(160)));
  }
});

test('both engines deal the same folds', async (t) => {
  const rows = randomRows({ items: 8, rows: 80, scores: Math.sin, rich: true });
  rows[0].count = 500;
  const native = await foldsOf(runner({ backend: 'native' }), 8, rows);
  assertClose(t, await foldsOf(runner({ backend: 'js' }), 8, rows), native, 1e-7);
});
