/* A fit takes a margin as a share of a win: its mid-rank among all the margins and their negatives. */
import { orderWithinPair, type Graph } from '../../engine/graph.js';
import { firstAbove } from '../../engine/matrix.js';
import {
  shapeOf,
  allocateGraph,
  copyKeys,
  startsPair,
  firstRecords,
} from '../../engine/records.js';
import { eachIndex, type Steps } from '../../support/control.js';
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
  const firstEqual = range(sample.length);
  for (let k = 1; k < sample.length; k++)
    if (sizes[k] === sizes[k - 1]) firstEqual[k] = firstEqual[k - 1];
  const tied = total > 0 ? before[firstAbove(sizes, 0, sizes.length, 0)] / total : 1;
  return (graph, record, outcome) => {
    const margin = marginAt(graph, record);
    // A win by an unknown margin gets the mean share of the other wins.
    if (margin === 0 || total === 0) return 0.5 + ((outcome - 0.5) * (1 + tied)) / 2;
    const noMore = firstAbove(sizes, 0, sizes.length, Math.abs(margin));
    const less = sizes[noMore - 1] === Math.abs(margin) ? firstEqual[noMore - 1] : noMore;
    return 0.5 + (Math.sign(margin) * (before[less] + before[noMore])) / (4 * total);
  };
}

/** The records less their margins. Those that then differ in nothing are neighbours, and are joined. */
function* folded(source: Graph, shareOf: ShareOf): Steps<Graph> {
  const shape = { ...shapeOf(source), contextCount: source.contextCount - 1, wide: true };
  const to = allocateGraph(shape, source.first.length);
  const { total, wins, squares } = to;
  let count = 0;
  yield* eachIndex(total.length, 200 + 10 * to.contextCount, (record) => {
    // The keys go in the next free place, which is taken only if they are new.
    copyKeys(source, record, to, count);
    if (startsPair(source, record) || orderWithinPair(to, count, count - 1) !== 0) count++;
    // A share is linear in the outcome.
    const base = shareOf(source, record, 0);
    const gain = shareOf(source, record, 1) - base;
    const [n, won] = [source.total[record], source.wins[record]];
    total[count - 1] += n;
    wins[count - 1] += n * base + gain * won;
    squares[count - 1] +=
      n * base ** 2 + 2 * base * gain * won + gain ** 2 * source.squares[record];
  });
  return firstRecords(to, count);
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
