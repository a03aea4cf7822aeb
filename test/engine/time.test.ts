import { orderWithinPair } from '../../lib/engine/graph.js';
import { indexes, testEngines } from './engines.js';
import { columnsOf, plainRecords, randomRows, recordsOf } from './plain-records.js';

const timeAlone = ({ a, b, time }) => ({ a, b, time });

testEngines('folding, merging and relabelling keep time as a key', async (t, run) => {
  const graphOf = async (rows) => (await run('fold', columnsOf(20, rows))).graph;
  for (const rows of [randomRows(20, 2000), randomRows(20, 2000).map(timeAlone)]) {
    const graph = await graphOf(rows);
    t.deepEqual(recordsOf(graph), plainRecords(rows));

    const left = await graphOf(rows.slice(0, 300));
    const right = await graphOf(rows.slice(300));
    const { itemCount, clusterCount } = graph;
    t.deepEqual(await run('refold', { graphs: [left, right], itemCount, clusterCount }), graph);

    const itemMap = indexes(20, (item) => (item * 37) % 311);
    const moved = await run('refold', { graphs: [graph], itemMap, itemCount: 311, clusterCount });
    const movedRows = rows.map((row) => ({ ...row, a: itemMap[row.a], b: itemMap[row.b] }));
    t.deepEqual(recordsOf(moved), plainRecords(movedRows));
  }
});

testEngines('the records of a pair are in the stated order', async (t, run) => {
  const { graph } = await run('fold', columnsOf(2, randomRows(2, 2000)));
  for (let record = 1; record < graph.first.length; record++) {
    t.true(orderWithinPair(graph, record - 1, record) < 0);
  }
});

testEngines('a time that is not finite is refused', async (t, run) => {
  for (const time of [NaN, Infinity, -Infinity]) {
    const rows = randomRows(5, 200).map(timeAlone);
    rows[17].time = time;
    t.deepEqual(await run('fold', columnsOf(5, rows)), { invalidRow: 17 });
  }
});
