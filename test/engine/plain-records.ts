/* Rows as plain objects, and what folding them must give. */
import { comesFirst, tileOf } from '../../lib/engine/graph.js';
import { sequence } from '../helpers/dense.js';
import { randomSource } from '../helpers/problems.js';

const CLUSTERS = 3;

/** Few distinct values of every key, so that rows fold. */
export function randomRows(items, count, seed = 1) {
  const { below } = randomSource(seed);
  return sequence(count, () => {
    const a = below(items);
    return {
      a,
      b: (a + 1 + below(items - 1)) % items,
      outcome: below(3) / 2,
      count: [1, 1, 2, 100][below(4)],
      cluster: below(CLUSTERS),
      weight: [1, 0.5][below(2)],
      time: [-7.5, -0, 0, 3, 4, 1e15][below(6)],
      context: below(3) - 1,
    };
  });
}

export function columnsOf(itemCount, rows) {
  const names = Object.keys(rows[0]);
  return {
    itemCount,
    clusterCount: names.includes('cluster') ? CLUSTERS : 0,
    contextCount: names.includes('context') ? 1 : 0,
    ...Object.fromEntries(names.map((name) => [name, Float64Array.from(rows, (row) => row[name])])),
  };
}

/** Each record's key and counts, in the canonical order. */
export function plainRecords(rows) {
  const records = new Map();
  for (const row of rows) {
    const { a, b, outcome = 1, count = 1, cluster = 0, weight = 1, time = 0, context = 0 } = row;
    const [first, second, u, y] = comesFirst(a, b)
      ? [a, b, context, outcome]
      : [b, a, -context, 1 - outcome];
    const key = [tileOf(first, second), first, second, cluster, weight, time + 0, u + 0];
    const [total, wins, squares] = records.get(`${key}`)?.slice(-3) ?? [0, 0, 0];
    records.set(`${key}`, [...key, total + count, wins + count * y, squares + count * y * y]);
  }
  return [...records.values()].sort((x, y) => x.map((value, k) => value - y[k]).find(Boolean));
}

export function recordsOf({ first, second, cluster, weight, time, context, total, wins, squares }) {
  return sequence(first.length, (e) => [
    ...[tileOf(first[e], second[e]), first[e], second[e]],
    ...[cluster?.[e] ?? 0, weight?.[e] ?? 1, time?.[e] ?? 0, context?.[e] ?? 0],
    ...[total[e], wins[e], squares[e]],
  ]);
}
