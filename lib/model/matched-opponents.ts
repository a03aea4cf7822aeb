/* Warns where like meets like, since free scores then spread too far if results chose the pairs. */
import type { DatasetState } from '../data/state.js';
import { sumOf } from '../engine/matrix.js';
import type { Warning } from '../support/errors.js';

/** Enough records to know a correlation to about 0.03, and few enough to cost a small fit nothing. */
const SAMPLE_SIZE = 1024;
/** Where the bias starts to matter; docs/study.md shows how it was set. */
const THRESHOLD = 0.15;
/** In standard errors, so that chance alone does not warn on small data. */
const CLEARLY = 4;

/** Of the two sides' scores over the comparisons, each measured from its component's mean. */
export function opponentCorrelation(
  { graph, survey }: DatasetState,
  findScore: (item: number) => number,
): { correlation: number; error: number } {
  const size = Math.min(SAMPLE_SIZE, graph.first.length);
  // With few items, each comes up many times.
  const known =
    graph.itemCount <= size
      ? new Float64Array(graph.itemCount).map((_, item) => findScore(item))
      : undefined;
  const scoreOf = (item: number): number => (known ? known[item] : findScore(item));
  const counts = new Float64Array(survey.componentCount);
  const sums = new Float64Array(survey.componentCount);
  let products = 0;
  let squares = 0;
  let squaredCounts = 0;
  for (let k = 0; k < size; k++) {
    const record = Math.floor((k * graph.first.length) / size);
    const group = survey.component[graph.first[record]];
    const count = graph.total[record];
    const x = scoreOf(graph.first[record]);
    const y = scoreOf(graph.second[record]);
    counts[group] += count;
    squaredCounts += count ** 2;
    sums[group] += (count * (x + y)) / 2;
    products += count * x * y;
    squares += (count * (x * x + y * y)) / 2;
  }
  const ofMeans = sums.reduce(
    (sum, own, group) => (counts[group] > 0 ? sum + own ** 2 / counts[group] : sum),
    0,
  );
  const variance = squares - ofMeans;
  const correlation = variance > 1e-9 * squares ? (products - ofMeans) / variance : 0;
  // A pair is one draw of opponents however often it meets, so this is Kish's effective count.
  return { correlation, error: Math.sqrt(squaredCounts) / sumOf(counts) };
}

export function matchedOpponents(data: DatasetState, scoreOf: (item: number) => number): Warning[] {
  // Rankings alone leave no pairs to correlate.
  if (data.graph.first.length === 0) return [];
  const { correlation, error } = opponentCorrelation(data, scoreOf);
  if (correlation < Math.max(THRESHOLD, CLEARLY * error)) return [];
  const message =
    `Items mostly meet others of like strength (correlation ${correlation.toFixed(2)}). If opponents ` +
    'were picked from earlier results, as by a rating, a ladder or Swiss pairing, these scores spread ' +
    'too far and their intervals miss. rank (or the command without --lambda, --tau, --method and ' +
    '--no-pooled) tells that case from fixed leagues, and holds in both.';
  return [{ code: 'MATCHED_OPPONENTS', message }];
}
