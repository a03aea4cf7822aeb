const merged = (run, left, right) =>
  run('refold', {
    graphs: [left, right],
    itemCount: left.itemCount,
    clusterCount: Math.max(left.clusterCount, right.clusterCount),
  });
import { comesFirst, tileOf } from '../../lib/engine/graph.js';
import { sequence, sum } from '../helpers/dense.js';
import { PlainModel } from '../helpers/plain-model.js';
import { pickRows, randomInput, swapSides, VARIANTS } from '../helpers/problems.js';
import { graphOf, indexes, rowsOf, testEngines } from './engines.js';

/** Each record as text: its tile, its key and its three counts, in the canonical order. */
function plainRecords(input) {
  const records = new Map();
  for (const { a, b, y, count, weight, cluster = 0, values } of new PlainModel(input).rows) {
    if (a === b || count === 0 || weight === 0) continue;
    const [first, second, sign, won] = comesFirst(a, b) ? [a, b, 1, y] : [b, a, -1, 1 - y];
    const context = values.slice(2).map((u) => sign * u + 0);
    const key = [tileOf(first, second), first, second, cluster, weight, ...context];
    const [, total, wins, squares] = records.get(`${key}`) ?? [key, 0, 0, 0];
    records.set(`${key}`, [key, total + count, wins + count * won, squares + count * won ** 2]);
  }
  const order = ([x], [y]) => x.map((value, k) => value - y[k]).find(Boolean);
  return [...records.values()].sort(order).join('\n');
}

function recordsOf(graph) {
  const { first, second, cluster, weight, context = [], contextCount: q } = graph;
  return sequence(first.length, (e) => [
    [tileOf(first[e], second[e]), first[e], second[e], cluster?.[e] ?? 0, weight?.[e] ?? 1],
    ...context.slice(e * q, (e + 1) * q),
    [graph.total[e], graph.wins[e], graph.squares[e]],
  ]).join('\n');
}

/** With few distinct contexts, so that rows fold. */
function inputOf(recipe) {
  const input = randomInput(recipe);
  if (input.context) input.context.values = input.context.values.map(Math.sign);
  return input;
}

for (const [name, variant] of Object.entries(VARIANTS)) {
  testEngines(`folding ${name} matches a map, from either side`, async (t, run) => {
    for (const items of [4, 300]) {
      const input = inputOf({ ...variant, items, rows: 1500 });
      input.b[0] = input.a[0];
      input.count[1] = 0;
      input.outcome[2] = 0.125;
      for (const rows of [input, swapSides(input)].map(rowsOf)) {
        const { graph, selfRows } = await run('fold', rows);
        t.is(recordsOf(graph), plainRecords(input));
        t.is(selfRows, 1);
      }
    }
  });

  testEngines(`merging ${name} matches folding them together`, async (t, run) => {
    const input = inputOf({ ...variant, items: 40, rows: 1500 });
    for (const cut of [10, 800, 1499]) {
      const left = await graphOf(run, pickRows(input, sequence(cut)));
      const right = await graphOf(run, pickRows(input, sequence(1500).slice(cut)));
      t.is(recordsOf(await merged(run, left, right)), plainRecords(input));
    }
  });
}

testEngines('many plain rows among few items fold as any others do', async (t, run) => {
  const { count: _, ...input } = randomInput({ items: 20, rows: 5000 });
  input.b[9] = input.a[9];
  for (const outcome of [input.outcome, undefined, [...input.outcome.slice(1), 0.25]]) {
    const { graph, selfRows } = await run('fold', rowsOf({ ...input, outcome }));
    t.is(recordsOf(graph), plainRecords({ ...input, outcome }));
    t.is(selfRows, 1);
  }
  input.a[4000] = input.b[3000] = 20;
  t.deepEqual(await run('fold', rowsOf(input)), { invalidRow: 3000 });
});

testEngines('merging keeps counts beyond single precision, and late weights', async (t, run) => {
  const row = (more) => graphOf(run, { itemCount: 2, a: [0], b: [1], ...more });
  const large = await merged(run, await row({ count: [2 ** 24] }), await row());
  t.deepEqual([...large.total], [2 ** 24 + 1]);
  const weighted = await merged(run, large, await row({ weight: [0.5] }));
  t.deepEqual([...weighted.weight, ...weighted.total], [0.5, 1, 1, 2 ** 24 + 1]);
});

testEngines('relabelling matches folding relabelled rows', async (t, run) => {
  const input = inputOf({ ...VARIANTS['context, weights and clusters'], items: 60, rows: 1500 });
  const itemMap = indexes(60, (item) => (item * 37) % 311);
  const clusterMap = indexes(40, (cluster) => 44 - cluster);
  const graph = await graphOf(run, input);
  const found = await run('refold', {
    graphs: [graph],
    itemMap,
    itemCount: 311,
    clusterMap,
    clusterCount: 45,
  });
  const [a, b] = [input.a, input.b].map((side) => side.map((item) => itemMap[item]));
  const renamed = { ...input, a, b, cluster: input.cluster.map((cluster) => clusterMap[cluster]) };
  t.is(recordsOf(found), plainRecords(renamed));
  t.like(found, { itemCount: 311, clusterCount: 45 });
});

testEngines('the survey counts results and finds components', async (t, run) => {
  const [a, b, outcome, count] = [
    [5, 1, 1, 3, 6],
    [1, 5, 4, 0, 3],
    [1, 0.5, 0, 1, 0.25],
    [2, 2, 1, 7, 4],
  ];
  const graph = await graphOf(run, { itemCount: 7, a, b, outcome, count, weight: [1, 2, 3, 4, 5] });
  t.deepEqual(await run('survey', { graph }), {
    component: Int32Array.of(0, 1, -1, 0, 1, 1, 0),
    componentCount: 2,
    wins: Float64Array.of(0, 1, 0, 10, 1, 3, 1),
    losses: Float64Array.of(7, 4, 0, 1, 0, 1, 3),
    comparisonCount: sum(count),
    pairCount: 4,
  });
});
