/* Sums of weights, the span of time, and the columns that separate the results. */
import { inSlices, type Control } from '../../support/control.js';
import type { Matrix } from '../engine.js';
import type { Counts, Graph, Rankings } from '../graph.js';
import { forEachLink, type LinkVisitor } from '../rankings.js';

export interface Profile {
  /** Σ w·N. */
  totalWeight: number;
  /** Σ w²·N by cluster. */
  clusterSizes: Float64Array;
  /**
   * The columns, covariates then context, in which one side wins every comparison where the sides
   * differ. That includes a column in which they never differ.
   */
  separating: Uint32Array;
  /** Of the times; 0 without them. */
  earliest: number;
  latest: number;
}

/** Enough links for a column of ordinary values to be seen both winning and losing. */
const FIRST_LINKS = 1024;
const BITS_PER_WORD = 32;

const HIGHER = 1;
const LOWER = 2;
const BOTH = HIGHER | LOWER;

/** For each item, a bit for each of the columns in which it differs from the item `usual`. */
async function departures(
  { rows, columns: d, values }: Matrix,
  columns: number[],
  usual: number,
  control: Control,
): Promise<Int32Array> {
  const words = Math.ceil(columns.length / BITS_PER_WORD);
  const bits = new Int32Array(rows * words);
  await inSlices(control, rows, 3 * columns.length, (begin, end) => {
    for (let item = begin; item < end; item++) {
      for (let k = 0; k < columns.length; k++) {
        if (values[item * d + columns[k]] === values[usual * d + columns[k]]) continue;
        bits[item * words + Math.floor(k / BITS_PER_WORD)] |= 1 << (k % BITS_PER_WORD);
      }
    }
  });
  return bits;
}

/** A column is open until both its higher and its lower side have won. */
async function separatingColumns(
  graph: Graph,
  covariates: Matrix,
  control: Control,
): Promise<number[]> {
  const { context, contextCount: q } = graph;
  const { values, columns: d } = covariates;
  const winners = new Uint8Array(d + q);
  const openColumns = (): number[] => [...winners.keys()].filter((k) => winners[k] !== BOTH);
  const isDone = (): boolean => winners.every((seen) => seen === BOTH);
  const observe = (column: number, gap: number, won: boolean, lost: boolean): void => {
    if (gap === 0) return;
    if (won) winners[column] |= gap > 0 ? HIGHER : LOWER;
    if (lost) winners[column] |= gap > 0 ? LOWER : HIGHER;
  };

  let seen = 0;
  const observeFirst: LinkVisitor = (first, second, won, lost) => {
    seen++;
    for (let k = 0; k < d && seen <= FIRST_LINKS; k++) {
      observe(k, values[first * d + k] - values[second * d + k], won, lost);
    }
  };
  await forEachLink(graph, 256 + 8 * d, control, observeFirst, () => seen >= FIRST_LINKS);

  // The covariates still open are mostly rare categories, so a link looks only at those in which
  // one of its items is unusual.
  const rare = openColumns().filter((column) => column < d);
  const words = Math.ceil(rare.length / BITS_PER_WORD);
  const unusual = await departures(covariates, rare, graph.first[0] ?? 0, control);
  const open = new Int32Array(words).fill(-1);
  const observeOpen: LinkVisitor = (first, second, won, lost, record) => {
    for (let k = 0; context && record < graph.first.length && k < q; k++) {
      observe(d + k, context[record * q + k], won, lost);
    }
    for (let word = 0; word < words; word++) {
      const either = unusual[first * words + word] | unusual[second * words + word];
      for (let bits = either & open[word]; bits !== 0; bits &= bits - 1) {
        const lowest = bits & -bits;
        const column = rare[(word + 1) * BITS_PER_WORD - 1 - Math.clz32(lowest)];
        observe(column, values[first * d + column] - values[second * d + column], won, lost);
        if (winners[column] === BOTH) open[word] &= ~lowest;
      }
    }
  };
  await forEachLink(graph, 16 * (1 + words + q), control, observeOpen, isDone);
  return openColumns();
}

/** Of records or of rankings. */
function addSums(
  total: Counts,
  { weight, cluster, time }: Pick<Rankings, 'weight' | 'cluster' | 'time'>,
  sums: Omit<Profile, 'separating'>,
  control: Control,
): Promise<void> {
  return inSlices(control, total.length, 4, (begin, end) => {
    let sum = 0;
    for (let k = begin; k < end; k++) {
      const w = weight ? weight[k] : 1;
      sum += w * total[k];
      if (cluster) sums.clusterSizes[cluster[k]] += w * w * total[k];
      if (time && time[k] < sums.earliest) sums.earliest = time[k];
      if (time && time[k] > sums.latest) sums.latest = time[k];
    }
    sums.totalWeight += sum;
  });
}

export async function profileOf(
  { graph, covariates }: { graph: Graph; covariates: Matrix },
  control: Control,
): Promise<Profile> {
  const { rankings } = graph;
  const earliest = graph.time?.[0] ?? rankings?.time?.[0] ?? 0;
  const clusterSizes = new Float64Array(graph.clusterCount);
  const sums = { totalWeight: 0, clusterSizes, earliest, latest: earliest };
  await addSums(graph.total, graph, sums, control);
  if (rankings) await addSums(rankings.count, rankings, sums, control);
  const separating = await separatingColumns(graph, covariates, control);
  return { ...sums, separating: Uint32Array.from(separating) };
}
