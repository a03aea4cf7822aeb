/* One run for reading.ts. Only the reader that it measures is loaded. */
export interface ReadingJob {
  reader: 'care-rank' | 'duckdb';
  path: string;
}

export interface ReadingFigures {
  seconds: number;
  /** User and system time, over all threads. */
  cpuSeconds: number;
  /** Of the whole process. */
  peakMB: number;
  stallMs: number;
  pairs: number;
}

/** Resolves to the number of distinct pairs. */
type Read = () => Promise<number>;

async function prepare({ reader, path }: ReadingJob): Promise<Read> {
  if (reader === 'care-rank') {
    const { Dataset } = await import('../dist/index.js');
    return async () => (await Dataset.fromFiles({ comparisons: path })).pairCount;
  }
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create()).connect();
  const grouping = `
    CREATE TABLE pairs AS
    SELECT least(winner, loser) AS a, greatest(winner, loser) AS b,
           count(*) AS total, count(*) FILTER (winner < loser) AS wins
    FROM '${path}' GROUP BY a, b`;
  return async () => Number((await connection.runAndReadAll(grouping)).getRows()[0][0]);
}

const read = await prepare(JSON.parse(process.argv[2]) as ReadingJob);
const cpuBefore = process.cpuUsage();
const start = performance.now();
let lastTick = start;
let stallMs = 0;
const tick = (): void => {
  stallMs = Math.max(stallMs, performance.now() - lastTick);
  lastTick = performance.now();
};
const timer = setInterval(tick, 2);
const pairs = await read();
tick();
clearInterval(timer);
const { user, system } = process.cpuUsage(cpuBefore);
const figures: ReadingFigures = {
  seconds: (lastTick - start) / 1000,
  cpuSeconds: (user + system) / 1e6,
  peakMB: process.resourceUsage().maxRSS / 1000,
  stallMs,
  pairs,
};
console.log(JSON.stringify(figures));
