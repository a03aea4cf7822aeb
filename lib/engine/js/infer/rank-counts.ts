import { forEachIndex, type Control } from '../../../support/control.js';
import type { RankCountRequest, RankCounts } from '../../engine.js';
import { groupItems } from './contrasts.js';

/** Rivals of like variance, by score. */
interface Bucket {
  scores: Float64Array;
  variances: Float64Array;
  leastVariance: number;
  greatestVariance: number;
}

/** `items` come in order of variance. */
async function sortIntoBuckets(
  items: Uint32Array,
  scores: Float64Array,
  variance: Float64Array,
  control: Control,
): Promise<Bucket[]> {
  const size = 16 * Math.sqrt(items.length);
  const buckets: Bucket[] = [];
  for (let begin = 0, end = 0; begin < items.length; begin = end) {
    const leastVariance = variance[items[begin]];
    while (end < items.length && end - begin < size && variance[items[end]] <= 1.5 * leastVariance)
      end++;
    const sorted = items.slice(begin, end).sort((a, b) => scores[a] - scores[b]);
    buckets.push({
      scores: Float64Array.from(sorted, (item) => scores[item]),
      variances: Float64Array.from(sorted, (item) => variance[item]),
      leastVariance,
      greatestVariance: variance[items[end - 1]],
    });
    await control.pace();
  }
  return buckets;
}

/** How many of the bucket are clearly beyond `score`: above it for `sign` 1, below it for −1. */
function countBeyond(
  bucket: Bucket,
  sign: number,
  score: number,
  variance: number,
  critical: number,
): number {
  const { scores, variances } = bucket;
  const [size, start] = [scores.length, sign > 0 ? 0 : scores.length - 1];
  const near = critical * Math.sqrt(variance + bucket.leastVariance);
  const far = critical * Math.sqrt(variance + bucket.greatestVariance);
  let k = 0;
  for (let high = size; k < high;) {
    const middle = (k + high) >>> 1;
    if (sign * (scores[start + sign * middle] - score) <= near) k = middle + 1;
    else high = middle;
  }
  let clear = 0;
  for (; k < size; k++) {
    const gap = sign * (scores[start + sign * k] - score);
    if (gap > far) break;
    clear += Number(gap * gap > critical * critical * (variance + variances[start + sign * k]));
  }
  return clear + size - k;
}

export async function countRanks(request: RankCountRequest, control: Control): Promise<RankCounts> {
  const { scores, criticalValues } = request;
  const { asked, among, group, variance } = request.contrasts;
  const counts = { above: new Uint32Array(asked.length), below: new Uint32Array(asked.length) };
  const rivals = await groupItems(among, group, variance, control);
  for (const [name, positions] of await groupItems(asked, group, scores, control)) {
    const items = rivals.get(name)?.map((position) => among[position]) ?? new Uint32Array(0);
    const buckets = await sortIntoBuckets(items, scores, variance, control);
    await forEachIndex(control, positions.length, 100 * buckets.length, (k) => {
      const m = positions[k];
      const [score, own, critical] = [scores[asked[m]], variance[asked[m]], criticalValues[m]];
      for (const bucket of buckets) {
        counts.above[m] += countBeyond(bucket, 1, score, own, critical);
        counts.below[m] += countBeyond(bucket, -1, score, own, critical);
      }
    });
  }
  return counts;
}
