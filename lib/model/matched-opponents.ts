/* Warns where like meets like, since free scores then spread too far if results chose the pairs. */
import type { DatasetState } from '../data/state.js';
import type { Warning } from '../support/errors.js';

/** Enough records to know a correlation to about 0.01. */
const SAMPLE_SIZE = 10_000;
/** Where the bias starts to matter; docs/study.md shows how it was set. */
const THRESHOLD = 0.3;
/** In standard errors, so that chance alone does not warn on small data. */
const CLEARLY = 4;

/** Of the two sides' scores over the comparisons, each measured from its component's mean. */
export function opponentCorrelation(
  { graph, survey }: DatasetState,
  scoreOf: (item: number) => number,
): { correlation: number; error: number } {
  const size = Math.min(SAMPLE_SIZE, graph.first.length);
  const sample = Array.from({ length: size }, (_, k) => {
    const record = Math.floor((k * graph.first.length) / size);
    const a = graph.first[record];
    return {
      x: scoreOf(a),
      y: scoreOf(graph.second[record]),
      count: graph.total[record],
      group: survey.component[a],
    };
  });
  const sums = new Float64Array(survey.componentCount);
  const counts = new Float64Array(survey.componentCount);
  for (const { x, y, count, group } of sample) {
    sums[group] += (count * (x + y)) / 2;
    counts[group] += count;
  }
  let products = 0;
  let squares = 0;
  let comparisons = 0;
  for (const { x, y, count, group } of sample) {
    const mean = sums[group] / counts[group];
    products += count * (x - mean) * (y - mean);
    squares += (count * ((x - mean) ** 2 + (y - mean) ** 2)) / 2;
    comparisons += count;
  }
  return { correlation: squares > 0 ? products / squares : 0, error: 1 / Math.sqrt(comparisons) };
}

export function matchedOpponents(data: DatasetState, scoreOf: (item: number) => number): Warning[] {
  const { correlation, error } = opponentCorrelation(data, scoreOf);
  if (correlation < Math.max(THRESHOLD, CLEARLY * error)) return [];
  const message =
    `Items mostly meet others of like strength (correlation ${correlation.toFixed(2)}). If opponents ` +
    'were picked from earlier results, as by a rating, a ladder or Swiss pairing, these scores spread ' +
    'too far and their intervals miss: fit with pooled: true (--pooled). If the groups were fixed ' +
    'beforehand, as leagues or divisions are, keep this fit and do not pool.';
  return [{ code: 'MATCHED_OPPONENTS', message }];
}
