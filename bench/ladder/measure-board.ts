/* One run for board.ts: from the undated ladder log in arrays, to both kinds of rank for everyone. */
import { Dataset, rank } from '../../dist/index.js';
import type { Measurement } from '../measure.js';
import { settledMemory, watchPeak } from '../memory.js';
import { ladderArrays, type LadderShape } from './log.js';

const { shape, backend } = JSON.parse(process.argv[2]) as {
  shape: Partial<LadderShape>;
  backend: 'native' | 'js';
};
const { itemCount, a, b, outcome, scores } = ladderArrays(shape);
const baseline = await settledMemory();
const peak = watchPeak();
const start = performance.now();
const dataset = await Dataset.fromArrays({ itemCount, a, b, outcome }, { backend });
const { rows } = await rank(dataset, { backend });
const seconds = [(performance.now() - start) / 1000];
const peakBytes = peak() - baseline;

const truth = rows.toSorted((one, other) => scores[Number(other.id)] - scores[Number(one.id)]);
const held = truth.filter((row, k) => row.likelyLower <= k + 1 && k + 1 <= row.likelyUpper);
const result: Measurement = { seconds, peakBytes, answer: { held: held.length / rows.length } };
console.log(JSON.stringify(result));
