/* One run for reading.ts. Only the reader that it measures is loaded. */
import type { FilesInput } from '../../dist/index.js';

export interface ReadingJob {
  reader: 'care-rank' | 'DuckDB';
  path: string;
  options: Omit<FilesInput, 'comparisons'>;
  /** In SQL. */
  key?: string;
  condition?: string;
}

export interface ReadingFigures {
  seconds: number;
  peakBytes: number;
  answer: { pairs: number; cpuSeconds: number };
}

/** Reads the file, and resolves to a way to count, untimed, the distinct pairs that met. */
type Read = () => Promise<() => Promise<number>>;

async function careRank({ path, options }: ReadingJob): Promise<Read> {
  const { Dataset } = await import('../../dist/index.js');
  return async () => {
    const data = await Dataset.fromFiles({ comparisons: path, ...options });
    return () => Promise.resolve(data.pairCount);
  };
}

/** It neither numbers the ids nor joins a pair's two orders, and of a time it keeps only the day. */
async function duckDb({ path, key, condition = 'true' }: ReadingJob): Promise<Read> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create()).connect();
  const grouping = `
    CREATE TABLE pairs AS
    SELECT white, black, ${key ? `${key},` : ''} count(*),
      sum(CASE result WHEN '1-0' THEN 1 WHEN '0-1' THEN 0 ELSE 0.5 END)
    FROM '${path}' WHERE ${condition} GROUP BY ALL`;
  const counting = `
    SELECT count(*) FROM (SELECT DISTINCT least(white, black), greatest(white, black) FROM pairs)`;
  return async () => {
    await connection.run(grouping);
    return async () => Number((await connection.runAndReadAll(counting)).getRows()[0][0]);
  };
}

const job = JSON.parse(process.argv[2]) as ReadingJob;
const read = await (job.reader === 'DuckDB' ? duckDb : careRank)(job);
const cpuBefore = process.cpuUsage();
const start = performance.now();
const countPairs = await read();
const seconds = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(cpuBefore);
const figures: ReadingFigures = {
  seconds,
  peakBytes: process.resourceUsage().maxRSS * 1024,
  answer: { cpuSeconds: (user + system) / 1e6, pairs: await countPairs() },
};
console.log(JSON.stringify(figures));
