/* Plackett–Luce stage by stage, with dense matrices, and seeded rankings to try it on. */
import { UNPLACED } from '../../lib/engine/graph.js';
import { sequence, sum, table } from '../helpers/dense.js';
import { randomSource } from '../helpers/problems.js';

/** A row is `{ groups, unplaced, count, weight, cluster, time }`, with a group for each place. */
export function stagesOf({ groups, unplaced }) {
  return groups.flatMap((group, k) => {
    const remaining = [...groups.slice(k).flat(), ...unplaced];
    const stages = remaining.length > group.length ? group.length : group.length - 1;
    return sequence(stages, () => ({ winners: group, remaining }));
  });
}

/** Of one row, without its count or weight. */
export function plainRow(row, scores) {
  const n = scores.length;
  const result = { loss: 0, gradient: sequence(n, () => 0), hessian: table(n, n) };
  for (const { winners, remaining } of stagesOf(row)) {
    const best = Math.max(...remaining.map((i) => scores[i]));
    const level = best + Math.log(sum(remaining.map((i) => Math.exp(scores[i] - best))));
    const chance = (i) => Math.exp(scores[i] - level);
    for (const i of winners) {
      result.loss += (level - scores[i]) / winners.length;
      result.gradient[i] -= 1 / winners.length;
    }
    for (const i of remaining) {
      result.gradient[i] += chance(i);
      for (const j of remaining) result.hessian[i][j] += chance(i) * (Number(i === j) - chance(j));
    }
  }
  return result;
}

/** The loss, its gradient, and each kind of information matrix. */
export function plainModel(rows, scores) {
  const n = scores.length;
  const parts = rows.map((row) => ({ count: 1, weight: 1, ...row, ...plainRow(row, scores) }));
  const total = (value, some = parts) =>
    sum(some.map((part) => part.count * part.weight * value(part)));
  const residuals = [...new Set(rows.map((row) => row.cluster))].map((cluster) => {
    const own = parts.filter((part) => part.cluster === cluster);
    return sequence(n, (i) => total((part) => part.gradient[i], own));
  });
  return {
    loss: total((part) => part.loss),
    gradient: sequence(n, (i) => total((part) => part.gradient[i])),
    curvature: table(n, n, (i, j) => total((part) => part.hessian[i][j])),
    expected: table(n, n, (i, j) => total((part) => part.weight * part.hessian[i][j])),
    observed: table(n, n, (i, j) =>
      total((part) => part.weight * part.gradient[i] * part.gradient[j]),
    ),
    clustered: table(n, n, (i, j) => sum(residuals.map((own) => own[i] * own[j]))),
  };
}

/** `scores(item, time)` is the truth. Entrants come from a window of `reach` neighbouring items. */
export function randomRows(recipe) {
  const { items, rows, scores, shortest = 3, longest = 6, reach = items, rich = false } = recipe;
  const random = randomSource(recipe.seed ?? 1);
  return sequence(rows, (time) => {
    const length = shortest + random.below(longest - shortest + 1);
    const from = random.below(items - reach + 1);
    const field = new Set();
    while (field.size < length) field.add(from + random.below(reach));
    const order = [...field]
      .map((item) => ({ item, form: scores(item, time) - Math.log(-Math.log(random.uniform())) }))
      .sort((x, y) => y.form - x.form)
      .map(({ item }) => item);
    if (!rich) return { groups: order.map((item) => [item]), unplaced: [], time };
    const unplaced = order.splice(random.uniform() < 0.4 ? 1 + random.below(length - 1) : length);
    const groups = [];
    for (const item of order) {
      if (groups.length > 0 && random.uniform() < 0.25) groups.at(-1).push(item);
      else groups.push([item]);
    }
    const count = 1 + random.below(3);
    return { groups, unplaced, count, weight: 0.5 + random.below(3), cluster: time % 12, time };
  });
}

/** The engine's form, with those of `weight`, `cluster` and `time` that are asked for. */
export function rankingsOf(rows, columns = []) {
  const offsets = [0];
  const items = [];
  const places = [];
  for (const { groups, unplaced } of rows) {
    items.push(...groups.flat(), ...unplaced);
    places.push(...groups.flatMap((group, k) => group.map(() => k)));
    places.push(...unplaced.map(() => UNPLACED));
    offsets.push(items.length);
  }
  const rankings = {
    offsets: Uint32Array.from(offsets),
    items: Uint32Array.from(items),
    places: Uint32Array.from(places),
    count: Float64Array.from(rows, (row) => row.count ?? 1),
  };
  for (const name of columns) {
    const Column = name === 'cluster' ? Uint32Array : Float64Array;
    rankings[name] = Column.from(rows, (row) => row[name]);
  }
  return rankings;
}

/** With no records at all. */
export function graphOf(itemCount, rows, columns = []) {
  const indexes = new Uint32Array(0);
  const counts = new Float32Array(0);
  return {
    itemCount,
    ...{ first: indexes, second: indexes, total: counts, wins: counts, squares: counts },
    clusterCount: columns.includes('cluster') ? 1 + Math.max(...rows.map((r) => r.cluster)) : 0,
    contextCount: 0,
    rankings: rankingsOf(rows, columns),
  };
}

export const inOrder = (...items) => ({ groups: items.map((item) => [item]), unplaced: [] });
