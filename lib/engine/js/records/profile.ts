/* Sums of weights, the span of time, and the columns that separate the results. */
import { inSlices, type Control } from '../../../support/control.js';
import type { Profile, ProfileRequest } from '../../api/records.js';
import type { Counts, Rankings } from '../../graph.js';
import { withLinks } from './rankings.js';

/** Enough records for a column of ordinary values to be seen both winning and losing. */
const FIRST_RECORDS = 1024;
/** Records between two looks at whether any column is still open. */
const STRETCH = 1 << 16;
const BITS_PER_WORD = 32;

const HIGHER = 1;
const LOWER = 2;
const BOTH = HIGHER | LOWER;

/** For each item, a bit for each of the columns in which it differs from one chosen item. */
async function departures(
  { graph, covariates }: ProfileRequest,
  columns: number[],
  words: number,
  control: Control,
): Promise<Int32Array> {
  const { values, columns: d } = covariates;
  const bits = new Int32Array(graph.itemCount * words);
  const usual = graph.first[0];
  await inSlices(control, graph.itemCount, 3 * columns.length, (begin, end) => {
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
async function separatingColumns(request: ProfileRequest, control: Control): Promise<number[]> {
  const { first, second, wins, total, context, contextCount: q } = request.graph;
  const { values, columns: d } = request.covariates;
  const winners = new Uint8Array(d + q);
  const openColumns = (): number[] => [...winners.keys()].filter((k) => winners[k] !== BOTH);
  const observe = (record: number, column: number): void => {
    if (winners[column] === BOTH) return;
    const gap =
      context && column >= d
        ? context[record * q + column - d]
        : values[first[record] * d + column] - values[second[record] * d + column];
    if (gap === 0) return;
    if (wins[record] > 0) winners[column] |= gap > 0 ? HIGHER : LOWER;
    if (wins[record] < total[record]) winners[column] |= gap > 0 ? LOWER : HIGHER;
  };

  await inSlices(control, Math.min(FIRST_RECORDS, first.length), 8 * (d + q), (begin, end) => {
    for (let record = begin; record < end; record++) {
      for (let column = 0; column < d + q; column++) observe(record, column);
    }
  });
  if (first.length <= FIRST_RECORDS) return openColumns();

  // The covariates still open are mostly rare categories, so a record looks only at those in which
  // one of its items is unusual.
  const openCovariates = openColumns().filter((column) => column < d);
  const openContext = openColumns().filter((column) => column >= d);
  const words = Math.ceil(openCovariates.length / BITS_PER_WORD);
  const unusual = await departures(request, openCovariates, words, control);
  const open = new Int32Array(words).fill(-1);
  const observeOpen = (record: number): void => {
    for (const column of openContext) observe(record, column);
    for (let word = 0; word < words; word++) {
      const either = unusual[first[record] * words + word] | unusual[second[record] * words + word];
      for (let bits = either & open[word]; bits !== 0; bits &= bits - 1) {
        const lowest = bits & -bits;
        const column = openCovariates[(word + 1) * BITS_PER_WORD - 1 - Math.clz32(lowest)];
        observe(record, column);
        if (winners[column] === BOTH) open[word] &= ~lowest;
      }
    }
  };
  const cost = 16 * words + 8 * openContext.length;
  for (let from = FIRST_RECORDS; from < first.length && openColumns().length > 0; from += STRETCH) {
    await inSlices(control, Math.min(STRETCH, first.length - from), cost, (begin, end) => {
      for (let k = begin; k < end; k++) observeOpen(from + k);
    });
  }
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

export async function profile(request: ProfileRequest, control: Control): Promise<Profile> {
  const { graph, covariates } = request;
  const { rankings } = graph;
  const earliest = graph.time?.[0] ?? rankings?.time?.[0] ?? 0;
  const clusterSizes = new Float64Array(graph.clusterCount);
  const sums = { totalWeight: 0, clusterSizes, earliest, latest: earliest };
  await addSums(graph.total, graph, sums, control);
  if (rankings) await addSums(rankings.count, rankings, sums, control);
  const hasColumns = covariates.columns + graph.contextCount > 0;
  const linked = hasColumns ? await withLinks(graph, control) : graph;
  const separating = await separatingColumns({ graph: linked, covariates }, control);
  return { ...sums, separating: Uint32Array.from(separating) };
}
