/* One workload in each form that a Dataset can be built from. */
import { join } from 'node:path';
import { type ArraysInput, Dataset } from '../../dist/index.js';
import type { Call } from './delays.js';
import { type Arrays, contextFor, readWorkload } from '../workloads.js';

const CLUSTERS = 50_000;

type Form = (folder: string) => Call;

function arraysWith(changes: (arrays: Arrays) => Partial<ArraysInput>): Form {
  return (folder) => {
    const arrays = readWorkload(folder);
    const input = { ...arrays, ...changes(arrays) };
    return (run) => Dataset.fromArrays(input, run);
  };
}

function fileNamed(name: string): Form {
  return (folder) => (run) => Dataset.fromFiles({ comparisons: join(folder, name) }, run);
}

/** As JSON.parse would make it. Spreading boxes each number, and the collector then takes 0.5 s. */
function plain(values: Uint32Array | Float64Array): number[] {
  const list: number[] = [];
  for (let k = 0; k < values.length; k++) list.push(values[k]);
  return list;
}

function textClusters({ a }: Arrays): string[] {
  const labels = Array.from({ length: CLUSTERS }, (_, k) => `rater${k}`);
  return Array.from(a, (_, row) => labels[row % CLUSTERS]);
}

function* rowsOf({ a, b, outcome }: Arrays): Generator<{ a: number; b: number; outcome: number }> {
  for (let row = 0; row < a.length; row++) yield { a: a[row], b: b[row], outcome: outcome[row] };
}

export const FORMS = {
  'typed arrays': arraysWith(() => ({})),
  'typed arrays, borrowed': arraysWith(() => ({ borrow: true })),
  'with weights and clusters': arraysWith(({ a, outcome }) => ({
    weight: outcome.map((_, row) => 1 + (row % 7) / 8),
    cluster: a.map((_, row) => row % CLUSTERS),
  })),
  'with clusters as text': arraysWith((arrays) => ({ cluster: textClusters(arrays) })),
  'with four context columns': arraysWith((arrays) => ({ context: contextFor(arrays) })),
  'with context, borrowed': arraysWith((arrays) => ({ context: contextFor(arrays), borrow: true })),
  'plain arrays': arraysWith(({ a, b, outcome }) => ({
    a: plain(a),
    b: plain(b),
    outcome: plain(outcome),
  })),
  rows(folder): Call {
    const arrays = readWorkload(folder);
    return (run) => Dataset.fromRows({ comparisons: rowsOf(arrays) }, run);
  },
  CSV: fileNamed('rows.csv'),
  Parquet: fileNamed('rows.parquet'),
} satisfies Record<string, Form>;

export type FormName = keyof typeof FORMS;
