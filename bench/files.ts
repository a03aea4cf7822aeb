/* A workload as files to read. Apart from workloads.ts, which every measuring process loads. */
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetWriteFile } from 'hyparquet-writer';
import { readWorkload } from './workloads.js';

export function writeCsv(folder: string): void {
  const path = join(folder, 'rows.csv');
  if (existsSync(path)) return;
  const { a, b, outcome } = readWorkload(folder);
  let text = 'winner,loser\n';
  for (let row = 0; row < a.length; row++) {
    text += outcome[row] ? `item${a[row]},item${b[row]}\n` : `item${b[row]},item${a[row]}\n`;
    if (text.length < 1e6 && row < a.length - 1) continue;
    appendFileSync(path, text);
    text = '';
  }
}

/** Returns the names of the covariates. */
export function writeItems(folder: string): string[] {
  const { itemCount, covariates } = readWorkload(folder);
  const { names, values } = covariates;
  const lines = Array.from({ length: itemCount }, (_, item) =>
    [`item${item}`, ...values.subarray(item * names.length, (item + 1) * names.length)].join(','),
  );
  writeFileSync(join(folder, 'items.csv'), [['id', ...names].join(','), ...lines].join('\n'));
  return names;
}

/** In row groups of a million, as Arrow writes by default. */
export function writeParquet(folder: string): void {
  const { itemCount, a, b, outcome } = readWorkload(folder);
  const ids = Array.from({ length: itemCount }, (_, item) => `item${item}`);
  const side = (won: number): string[] =>
    Array.from(outcome, (y, row) => ids[y === won ? a[row] : b[row]]);
  parquetWriteFile({
    filename: join(folder, 'rows.parquet'),
    rowGroupSize: 1 << 20,
    columnData: [
      { name: 'winner', data: side(1), type: 'STRING' },
      { name: 'loser', data: side(0), type: 'STRING' },
    ],
  });
}
