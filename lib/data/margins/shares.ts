/* A fit takes a margin as a share of a win: its mid-rank among all the margins and their negatives. */
import { orderWithinPair, type Graph } from '../../engine/graph.js';
import { sliced, type Steps } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { range } from '../../support/sort.js';
import type { DatasetState } from '../state.js';
import { withoutMargin } from './column.js';

/** Ranks among this many records are within about 0.002 of those among all. */
const SAMPLE_SIZE = 1 << 14;

/** Given its outcome, the share of a game in a record of a graph whose last column is the margin. */
type ShareOf = (graph: Graph, record: number, outcome: number) => number;

function marginAt({ context, contextCount }: Graph, record: number): number {
  return (context as Float64Array)[(record + 1) * contextCount - 1];
}

/** How many of the increasing `values` are less than x, or with `orEqual`, no more. */
function countBelow(values: Float64Array, x: number, orEqual: boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < x || (orEqual && values[middle] === x)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function sharesIn(data: DatasetState): ShareOf {
  const { graph: all } = data.sides ?? data;
  const stride = Math.ceil(all.first.length / SAMPLE_SIZE);
  const sizeAt = (record: number): number => Math.abs(marginAt(all, record));
  const sample = range(Math.ceil(all.first.length / stride))
    .map((k) => k * stride)
    .sort((x, y) => sizeAt(x) - sizeAt(y));
  const sizes = Float64Array.from(sample, sizeAt);
  // Of the games with a margin of 0, only the ties count: the others' margins are not known.
  const before = new Float64Array(sample.length + 1);
  sample.forEach((record, k) => {
    const ties = Math.min(all.total[record], 4 * (all.wins[record] - all.squares[record]));
    before[k + 1] = before[k] + (sizes[k] > 0 ? all.total[record] : ties);
  });
  const total = before[sample.length];
  const tied = total > 0 ? before[countBelow(sizes, 0, true)] / total : 1;
  return (graph, record, outcome) => {
    const margin = marginAt(graph, record);
    // A win by an unknown margin gets the mean share of the other wins.
    if (margin === 0 || total === 0) return 0.5 + ((outcome - 0.5) * (1 + tied)) / 2;
    const less = countBelow(sizes, Math.abs(margin), false);
    const noMore = countBelow(sizes, Math.abs(margin), true);
    return 0.5 + (Math.sign(margin) * (before[less] + before[noMore])) / (4 * total);
  };
}

/** The records less their margins. Those that then differ in nothing are neighbours, and are joined. */
function* folded(source: Graph, shareOf: ShareOf): Steps<Graph> {
  const { itemCount, clusterCount, context } = source;
  const q = source.contextCount - 1;
  const size = source.first.length;
  const counts = (): Float64Array => new Float64Array(size);
  const keyed = { ...source, contextCount: q, context: new Float64Array(size * q) };
  const [total, wins, squares] = [counts(), counts(), counts()];
  const heads = new Uint32Array(size);
  let at = -1;
  yield* sliced(size, 200 + 10 * q, (begin, end) => {
    for (let record = begin; record < end; record++) {
      for (let k = 0; context && k < q; k++)
        keyed.context[record * q + k] = context[record * (q + 1) + k];
      const isSamePair =
        source.first[record] === source.first[record - 1] &&
        source.second[record] === source.second[record - 1];
      if (!isSamePair || orderWithinPair(keyed, record, record - 1) !== 0) heads[++at] = record;
      // A share is linear in the outcome.
      const base = shareOf(source, record, 0);
      const gain = shareOf(source, record, 1) - base;
      const [n, won] = [source.total[record], source.wins[record]];
      total[at] += n;
      wins[at] += n * base + gain * won;
      squares[at] += n * base ** 2 + 2 * base * gain * won + gain ** 2 * source.squares[record];
    }
  });
  const count = at + 1;
  function* kept<Column extends Uint32Array | Float64Array>(
    column: Column,
    width = 1,
  ): Steps<Column> {
    const values = column.slice(0, count * width) as Column;
    yield* sliced(count, 4 * width, (begin, end) => {
      for (let k = begin; k < end; k++)
        for (let w = 0; w < width; w++) values[k * width + w] = column[heads[k] * width + w];
    });
    return values;
  }
  return {
    ...{ itemCount, clusterCount, contextCount: q },
    total: total.slice(0, count),
    wins: wins.slice(0, count),
    squares: squares.slice(0, count),
    first: yield* kept(source.first),
    second: yield* kept(source.second),
    ...(source.weight && { weight: yield* kept(source.weight) }),
    ...(source.cluster && { cluster: yield* kept(source.cluster) }),
    ...(source.time && { time: yield* kept(source.time) }),
    ...(q > 0 && { context: yield* kept(keyed.context, q) }),
  };
}

/** The data as a fit is to see them. Without margins, they are unchanged. */
export function* withShares(data: DatasetState): Steps<DatasetState> {
  const contextNames = withoutMargin(data.contextNames);
  if (contextNames === data.contextNames) return data;
  if (data.graph.rankings) {
    const message =
      'Margins are for games between two sides, and these results have rankings of more.';
    throw new CareRankError('INVALID_OPTION', message);
  }
  const shareOf = sharesIn(data);
  const sides = data.sides && { ...data.sides, graph: yield* folded(data.sides.graph, shareOf) };
  const graph = yield* folded(data.graph, shareOf);
  return { ...data, contextNames, graph, ...(sides && { sides }), withMargins: data };
}
