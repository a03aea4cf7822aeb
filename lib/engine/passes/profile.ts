/* Sums of weights, the span of time, and the columns that separate the results. */
import { forEachIndex, inSlices, type Control } from '../../support/control.js';
import type { Matrix } from '../engine.js';
import type { Counts, Graph, Rankings } from '../graph.js';
import { forLinks, type Links, type LinkVisitor } from '../rankings.js';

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

const BITS_PER_WORD = 32;

const HIGHER = 1;
const LOWER = 2;
const BOTH = HIGHER | LOWER;

/** For each item, a bit for each column in which it differs from the item `usual`. */
async function departures(
  { rows, columns: d, values }: Matrix,
  usual: number,
  control: Control,
): Promise<Int32Array> {
  const words = Math.ceil(d / BITS_PER_WORD);
  const bits = new Int32Array(rows * words);
  await forEachIndex(control, rows, 3 * d, (item) => {
    for (let k = 0; k < d; k++) {
      if (values[item * d + k] === values[usual * d + k]) continue;
      bits[item * words + Math.floor(k / BITS_PER_WORD)] |= 1 << (k % BITS_PER_WORD);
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
  const q = graph.contextCount;
  const { values, columns: d } = covariates;
  const winners = new Uint8Array(d + q);

  const isDone = (): boolean => winners.every((seen) => seen === BOTH);
  const observe = (
    { first, second, wins, total, context }: Links,
    k: number,
    column: number,
  ): void => {
    if (winners[column] === BOTH) return;
    const gap =
      column < d
        ? values[first[k] * d + column] - values[second[k] * d + column]
        : (context?.[k * q + column - d] ?? 0);
    if (gap === 0) return;
    if (wins[k] > 0) winners[column] |= gap > 0 ? HIGHER : LOWER;
    if (wins[k] < total[k]) winners[column] |= gap > 0 ? LOWER : HIGHER;
  };

  // The covariates that stay open are mostly rare categories, so a link looks only at those in which
  // one of its items is unusual.
  const words = Math.ceil(d / BITS_PER_WORD);
  const unusual = await departures(covariates, graph.first[0] ?? 0, control);
  const open = new Int32Array(words).fill(-1);
  const observeOpen: LinkVisitor = (links, begin, end) => {
    const { first, second } = links;
    for (let k = begin; k < end; k++) {
      for (let column = d; column < d + q; column++) observe(links, k, column);
      for (let word = 0; word < words; word++) {
        const either = unusual[first[k] * words + word] | unusual[second[k] * words + word];
        for (let bits = either & open[word]; bits !== 0; bits &= bits - 1) {
          const lowest = bits & -bits;
          const column = (word + 1) * BITS_PER_WORD - 1 - Math.clz32(lowest);
          observe(links, k, column);
          if (winners[column] === BOTH) open[word] &= ~lowest;
        }
      }
    }
  };
  await forLinks(graph, 16 * (1 + words + q), control, observeOpen, isDone);
  return [...winners.keys()].filter((k) => winners[k] !== BOTH);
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
    for (let k = begin; k < end; k++) sum += weight ? weight[k] * total[k] : total[k];
    for (let k = begin; cluster && k < end; k++) {
      sums.clusterSizes[cluster[k]] += (weight ? weight[k] * weight[k] : 1) * total[k];
    }
    for (let k = begin; time && k < end; k++) {
      if (time[k] < sums.earliest) sums.earliest = time[k];
      if (time[k] > sums.latest) sums.latest = time[k];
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
