/*
 * Reads a CSV and a Parquet file into a Dataset, beside DuckDB grouping the same file by pair. Every
 * run is the first call in a process of its own. After a build: npx tsx bench/reading.ts [rows]
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median, runScript } from './measure.js';
import type { ReadingFigures, ReadingJob } from './measure-reading.js';

const ITEMS = 100_000;
const RUNS = 3;
/** The most time that reading may take, as a multiple of DuckDB's. */
const TARGETS = { csv: 1, parquet: 1.5 };

/** DuckDB writes both files, with its defaults. */
async function writeFiles(stem: string, rows: number): Promise<void> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const query = `
    SELECT 'item' || w AS winner, 'item' || (w + step) % ${ITEMS} AS loser
    FROM (SELECT hash(2 * i) % ${ITEMS} AS w, 1 + hash(2 * i + 1) % ${ITEMS - 1} AS step
          FROM range(${rows}) rows(i))`;
  for (const format of Object.keys(TARGETS)) {
    await connection.run(`COPY (${query}) TO '${stem}.${format}'`);
  }
  connection.closeSync();
  instance.closeSync();
}

function rangeOf(values: number[], digits: number): string {
  return `${Math.min(...values).toFixed(digits)}–${Math.max(...values).toFixed(digits)}`;
}

function tableRow(name: string, runs: ReadingFigures[]): string {
  const column = (figure: keyof ReadingFigures, digits: number): string =>
    rangeOf(
      runs.map((run) => run[figure]),
      digits,
    );
  const cells = [
    column('seconds', 2),
    column('cpuSeconds', 2),
    column('peakMB', 0),
    column('stallMs', 0),
  ];
  return `| ${name} | ${cells.join(' | ')} |`;
}

const rows = Number(process.argv[2] ?? 10_000_000);
const folder = mkdtempSync(join(tmpdir(), 'care-rank-reading-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
await writeFiles(join(folder, 'rows'), rows);

console.log(`${rows.toLocaleString('en-US')} rows among ${ITEMS.toLocaleString('en-US')} items\n`);
console.log(
  '| Reader | Seconds | CPU seconds | Peak MB | Longest stall, ms |\n|---|---|---|---|---|',
);
const verdicts: string[] = [];
for (const [format, target] of Object.entries(TARGETS)) {
  const path = join(folder, `rows.${format}`);
  const measure = (reader: ReadingJob['reader']): ReadingFigures =>
    runScript('measure-reading.ts', JSON.stringify({ reader, path } satisfies ReadingJob));
  // In turns, so that a change in the machine's load falls on both.
  const turns = Array.from({ length: RUNS }, () => [measure('care-rank'), measure('duckdb')]);
  const ours = turns.map(([run]) => run);
  const theirs = turns.map(([, run]) => run);
  if (new Set(turns.flat().map(({ pairs }) => pairs)).size > 1) {
    throw new Error(`The readers found different numbers of pairs in ${path}.`);
  }
  console.log(tableRow(`${format}, care-rank`, ours));
  console.log(tableRow(`${format}, DuckDB`, theirs));
  const ratio = median(ours.map((run) => run.seconds)) / median(theirs.map((run) => run.seconds));
  verdicts.push(
    `${format}: ${ratio.toFixed(2)} times DuckDB's median time; the target is ${target}.`,
  );
}
console.log(`\n${verdicts.join('\n')}`);
