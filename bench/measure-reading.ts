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

interface Reader {
  read(): Promise<unknown>;
  /** Afterwards, and not timed: how many distinct pairs met. */
  countPairs(): Promise<number>;
}

async function careRank(path: string): Promise<Reader> {
  const { Dataset } = await import('../dist/index.js');
  let pairs = 0;
  return {
    async read(): Promise<void> {
      pairs = (await Dataset.fromFiles({ comparisons: path })).pairCount;
    },
    countPairs: () => Promise.resolve(pairs),
  };
}

/** It has the lighter job: it neither numbers the ids nor joins a pair's two orders. */
async function duckDb(path: string): Promise<Reader> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create()).connect();
  const grouping = `CREATE TABLE wins AS SELECT winner, loser, count(*) FROM '${path}' GROUP BY ALL`;
  const counting = `
    SELECT count(*) FROM (SELECT DISTINCT least(winner, loser), greatest(winner, loser) FROM wins)`;
  return {
    read: () => connection.run(grouping),
    countPairs: async () => Number((await connection.runAndReadAll(counting)).getRows()[0][0]),
  };
}

const job = JSON.parse(process.argv[2]) as ReadingJob;
const reader = await (job.reader === 'duckdb' ? duckDb : careRank)(job.path);
const cpuBefore = process.cpuUsage();
const start = performance.now();
let lastTick = start;
let stallMs = 0;
const tick = (): void => {
  stallMs = Math.max(stallMs, performance.now() - lastTick);
  lastTick = performance.now();
};
const timer = setInterval(tick, 2);
await reader.read();
tick();
clearInterval(timer);
const { user, system } = process.cpuUsage(cpuBefore);
const figures: ReadingFigures = {
  seconds: (lastTick - start) / 1000,
  cpuSeconds: (user + system) / 1e6,
  peakMB: process.resourceUsage().maxRSS / 1000,
  stallMs,
  pairs: await reader.countPairs(),
};
console.log(JSON.stringify(figures));
