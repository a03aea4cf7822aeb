import test from 'ava';
import { pack, sequence, sum } from '../helpers/dense.js';
import { randomSource } from '../helpers/problems.js';
import { runner, testEngines } from './engines.js';
import { columnsOf, plainRecords, randomRows, recordsOf } from './plain-records.js';

/** For a pass that is written once, whatever the engine. */
const testOnce = (title, body) => test(title, (t) => body(t, runner({})));

const foldRows = async (run, items, rows) => (await run('fold', columnsOf(items, rows))).graph;

testOnce('the profile sums weights, and finds the span of time', async (t, run) => {
  const rows = randomRows(30, 2000);
  const covariates = { rows: 30, columns: 0, values: new Float64Array(0) };
  const sizeOf = (cluster) =>
    sum(rows.map((row) => (row.cluster === cluster) * row.weight ** 2 * row.count));
  t.deepEqual(await run('profile', { graph: await foldRows(run, 30, rows), covariates }), {
    totalWeight: sum(rows.map((row) => row.weight * row.count)),
    clusterSizes: Float64Array.from(sequence(3, sizeOf)),
    separating: new Uint32Array(0),
    earliest: -7.5,
    latest: 1e15,
  });
  const graph = await foldRows(run, 30, [{ a: 0, b: 1, count: 3 }]);
  t.like(await run('profile', { graph, covariates }), { totalWeight: 3, earliest: 0, latest: 0 });
});

testOnce('separating columns are those that a look at every row finds', async (t, run) => {
  const items = 600;
  // A rare category for each of 150 items, then an ordinary column and a constant one.
  const x = sequence(items, (i) => [...sequence(150, (k) => (i === 4 * k ? 2 : -1)), i % 7, 5]);
  for (const [count, upset] of [
    [500, false],
    [5000, false],
    [5000, true],
  ]) {
    const rows = randomRows(items, count).map(({ a, b, outcome }) => {
      const strength = (item) => (item % 12 === 0) - (item % 20 === 0);
      const gap = strength(a) - strength(b);
      const y = gap === 0 ? outcome : Number(gap > 0);
      return { a, b, outcome: y, context: a % 50 === 1 ? 2 * y - 1 : 0 };
    });
    if (upset) rows.push({ a: 12, b: 230, outcome: 0.5, context: 1 });
    const separates = (k) => {
      const gapOf = ({ a, b, context }) => (k < 152 ? x[a][k] - x[b][k] : context);
      const higherWins = rows
        .filter(gapOf)
        .map((row) => (gapOf(row) > 0 ? row.outcome : 1 - row.outcome));
      return higherWins.every((y) => y === 1) || higherWins.every((y) => y === 0);
    };
    const graph = await foldRows(run, items, rows);
    const { separating } = await run('profile', { graph, covariates: pack(x) });
    t.deepEqual([...separating], sequence(153).filter(separates));
    t.is(separating.includes(152), !upset);
  }
});

async function oneWayItems(run, graph) {
  const survey = await run('survey', { graph });
  return { survey, items: [...(await run('oneWayItems', { graph, survey }))] };
}

function reachedFrom(start, links) {
  const reached = new Set([start]);
  for (const item of reached) for (const [from, to] of links) if (from === item) reached.add(to);
  return reached;
}

testOnce('one-way items are those with no chain of wins to or from a hub', async (t, run) => {
  for (let seed = 1; seed <= 30; seed++) {
    const rows = randomRows(150, 20 * seed, seed).map(({ a, b, outcome }) => ({ a, b, outcome }));
    const { survey, items } = await oneWayItems(run, await foldRows(run, 150, rows));
    const beats = [
      ...rows.filter((row) => row.outcome > 0).map(({ a, b }) => [a, b]),
      ...rows.filter((row) => row.outcome < 1).map(({ a, b }) => [b, a]),
    ];
    const losesTo = beats.map(([a, b]) => [b, a]);
    const activity = (item) => Math.min(survey.wins[item], survey.losses[item]);
    const expected = sequence(survey.componentCount).flatMap((group) => {
      const members = sequence(150).filter((item) => survey.component[item] === group);
      const [hub] = members.toSorted((x, y) => activity(y) - activity(x));
      const below = reachedFrom(hub, beats);
      const above = reachedFrom(hub, losesTo);
      return members.filter((item) => !below.has(item) || !above.has(item));
    });
    t.deepEqual(
      items,
      expected.sort((x, y) => x - y),
    );
  }
});

testOnce('one one-way rung is found at the far end of a long ladder', async (t, run) => {
  const n = 20_000;
  const itemAt = (rung) => (rung * 7919) % n;
  const rows = sequence(n - 1, (k) => ({ a: itemAt(k), b: itemAt(k + 1), outcome: 0.5 }));
  t.deepEqual((await oneWayItems(run, await foldRows(run, n, rows))).items, []);
  rows[n - 3].outcome = 1;
  const { items } = await oneWayItems(run, await foldRows(run, n, rows));
  t.deepEqual(new Set(items), new Set([itemAt(n - 2), itemAt(n - 1)]));
});

function plainTimeline(itemCount, rows, periodOf) {
  const periods = sequence(itemCount, () => new Set());
  for (const { a, b, time } of rows) for (const item of [a, b]) periods[item].add(periodOf(time));
  const paths = periods.map((set, item) =>
    (set.size ? [...set] : [0]).sort((x, y) => x - y).map((period) => ({ item, period })),
  );
  const later = paths
    .flatMap((path) => path.slice(1))
    .sort((x, y) => x.period - y.period || x.item - y.item);
  const nodes = [...paths.map((path) => path[0]), ...later];
  const index = new Map(nodes.map((node, k) => [node, k]));
  const nodeOf = (item, time) =>
    index.get(paths[item].find((node) => node.period === periodOf(time)));
  return {
    records: plainRecords(
      rows.map(({ time, ...row }) => ({ ...row, a: nodeOf(row.a, time), b: nodeOf(row.b, time) })),
    ),
    item: Uint32Array.from(nodes, (node) => node.item),
    period: Float64Array.from(nodes, (node) => node.period),
  };
}

const starts = Float64Array.of(-1, 3, 3.5, 900);
for (const [name, periods, periodOf] of [
  ['of one width', { origin: 1, width: 2 }, (time) => Math.floor((time - 1) / 2)],
  ['with given starts', { starts }, (time) => starts.findLastIndex((start) => start <= time)],
]) {
  testEngines(`a timeline of periods ${name} matches a plain one`, async (t, run) => {
    const { below } = randomSource(3);
    const sparse = randomRows(700, 1500).map((row) => ({ ...row, time: below(400) * 2 ** 17 }));
    for (const rows of [randomRows(6, 1500), randomRows(700, 1500), sparse]) {
      const request = { graph: await foldRows(run, 710, rows), ...periods };
      const { graph, ...nodes } = await run('timeline', request);
      t.deepEqual({ records: recordsOf(graph), ...nodes }, plainTimeline(710, rows, periodOf));
      t.like(graph, { itemCount: nodes.item.length, clusterCount: 3, time: undefined });
    }
  });
}

testOnce('a timeline needs periods that can be counted', async (t, run) => {
  const graph = await foldRows(run, 6, randomRows(6, 100));
  await t.throwsAsync(run('timeline', { graph, origin: 0, width: 1e-300 }), {
    code: 'LIMIT_EXCEEDED',
    message: /coarser period/,
  });
});
