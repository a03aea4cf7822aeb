import { leaseDataset } from '../../lib/data/dataset.js';
import { UNPLACED } from '../../lib/engine/graph.js';
import { CareRankError } from '../../lib/support/errors.js';

export function stateOf(dataset) {
  const held = leaseDataset(dataset);
  held.release();
  return held.state;
}

/** Everything that a fit can depend on. */
export function contentOf(dataset) {
  const { ids, graph, covariates, covariateNames, contextNames, clusterLabels } = stateOf(dataset);
  const { rankings, ...records } = graph;
  const columns = Object.entries(records)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, typeof value === 'number' ? value : [...value]]);
  return {
    ...{ ids, covariateNames, contextNames, clusterLabels },
    covariates: [...covariates.values],
    graph: Object.fromEntries(columns),
    ...(rankings && { rankings: rankingsOf(dataset) }),
  };
}

/** Sums [N, S, Q] under keys such as "A B", seen from the lesser id, with any extras after it. */
function tallyInto(sums, a, b, [total, wins, squares], { cluster, weight = 1, context = [] }) {
  const swap = b < a;
  const key = [
    ...(swap ? [b, a] : [a, b]),
    ...(cluster === undefined ? [] : [`@${cluster}`]),
    ...(weight === 1 ? [] : [`*${weight}`]),
    ...context.map((value) => (swap ? -value : value)),
  ].join(' ');
  const seen = swap ? [total, total - wins, total - 2 * wins + squares] : [total, wins, squares];
  sums[key] = seen.map((value, k) => value + (sums[key]?.[k] ?? 0));
}

export function recordsOf(dataset) {
  const { ids, graph, clusterLabels } = stateOf(dataset);
  const width = graph.contextCount;
  const sums = {};
  graph.first.forEach((first, e) => {
    const counts = [graph.total[e], graph.wins[e], graph.squares[e]];
    tallyInto(sums, ids[first], ids[graph.second[e]], counts, {
      cluster: graph.cluster && clusterLabels[graph.cluster[e]],
      weight: graph.weight?.[e],
      context: graph.context && [...graph.context.subarray(e * width, (e + 1) * width)],
    });
  });
  return sums;
}

/** The stored rankings, each as "A > B = C | D E", with any extras after it. */
export function rankingsOf(dataset) {
  const { ids, graph, clusterLabels } = stateOf(dataset);
  const { offsets, items, places, count = [], weight, cluster, time } = graph.rankings ?? {};
  return Array.from(count, (repeats, r) => {
    let text = ids[items[offsets[r]]];
    for (let entry = offsets[r] + 1; entry < offsets[r + 1]; entry++) {
      const isTied = places[entry] === places[entry - 1];
      const marks = places[entry] === UNPLACED ? [' | ', ' '] : [' > ', ' = '];
      text += marks[Number(isTied)] + ids[items[entry]];
    }
    if (repeats !== 1) text += ` x${repeats}`;
    if (weight && weight[r] !== 1) text += ` *${weight[r]}`;
    if (cluster) text += ` @${clusterLabels[cluster[r]]}`;
    return time ? `${text} t${time[r]}` : text;
  });
}

/** The records' times in increasing order, with dates as ISO text. */
export function timesOf(dataset) {
  const times = [...stateOf(dataset).graph.time].sort((x, y) => x - y);
  return dataset.timeKind === 'date' ? times.map((time) => new Date(time).toISOString()) : times;
}

/** What `recordsOf` should give, worked out one row at a time. */
export function recordsFor(rows) {
  const sums = {};
  for (const { a, b, outcome, count = 1, weight, cluster, context = {} } of rows) {
    if (a === b || count === 0 || weight === 0) continue;
    const values = Object.keys(context)
      .sort()
      .map((name) => context[name]);
    const counts = [count, count * outcome, count * outcome ** 2];
    tallyInto(sums, String(a), String(b), counts, { cluster, weight, context: values });
  }
  return sums;
}

export function warningOf(dataset, code) {
  return dataset.warnings.find((warning) => warning.code === code);
}

/** Asserts a coded error whose message has each of `parts`. */
export async function refuses(t, promise, code, ...parts) {
  const error = await t.throwsAsync(promise, { instanceOf: CareRankError, code });
  for (const part of parts) t.true(error.message.includes(part), `${part} in: ${error.message}`);
}

/** Rows from "A>B B>C". */
export function games(text) {
  return text.split(' ').map((game) => {
    const [winner, loser] = game.split('>');
    return { winner, loser };
  });
}
