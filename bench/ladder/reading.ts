/* Reads the ladder log into a Dataset, beside DuckDB grouping the same file by the same keys. */
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { type Bench, runScript, type Timing } from '../measure.js';
import { agreement, ratio, type Section, type Target } from '../ratios.js';
import { ladderCsv, type LadderShape } from './log.js';
import type { ReadingFigures, ReadingJob } from './measure-reading.js';

const AT_MOST = 1.2;

/** Our options, and what DuckDB then groups by besides the two players. */
const WAYS = {
  plain: { options: {} },
  'home advantage': { options: { homeAdvantage: true } },
  clusters: { options: { columns: { cluster: 'region' } }, key: 'region' },
  times: { options: { columns: { time: 'played_at' } }, key: 'CAST(played_at AS DATE)' },
  where: { options: { where: 'region!=region7' }, condition: "region <> 'region7'" },
} satisfies Record<string, Omit<ReadingJob, 'reader' | 'path'>>;

type Way = keyof typeof WAYS;

/** Each is the first call in a process of its own, whose whole peak it reports. */
export function timeReading(
  bench: Bench,
  name: string,
  reader: ReadingJob['reader'],
  path: string,
  way: Way,
): Timing {
  return bench.once(name, () => {
    const job = JSON.stringify({ reader, path, ...WAYS[way] } satisfies ReadingJob);
    const figures = runScript<ReadingFigures>('ladder/measure-reading.ts', job);
    return { ...figures, seconds: [figures.seconds] };
  });
}

function compare(bench: Bench, format: string, path: string, way: Way): Target[] {
  const name = `Reading the ladder log, ${format}, ${way}`;
  const [ours, theirs] = (['care-rank', 'DuckDB'] as const).map((reader) =>
    timeReading(bench, `${name}: ${reader}`, reader, path, way),
  );
  return [
    ratio(`${name}: care-rank / DuckDB`, ours, theirs, { atMost: AT_MOST }),
    agreement(name, 'pairs', ours, theirs, 0),
  ];
}

export function readingCsv(shape: Partial<LadderShape> = {}): Section {
  return (bench) => {
    const path = ladderCsv(shape);
    const ways = Object.keys(WAYS) as Way[];
    return Promise.resolve(ways.flatMap((way) => compare(bench, 'CSV', path, way)));
  };
}

/** As DuckDB writes it by default. */
export function readingParquet(shape: Partial<LadderShape> = {}): Section {
  return async (bench) => {
    const path = join(bench.root, 'ladder.parquet');
    const instance = await DuckDBInstance.create();
    const connection = await instance.connect();
    await connection.run(`COPY (FROM '${ladderCsv(shape)}') TO '${path}'`);
    connection.closeSync();
    instance.closeSync();
    return (['plain', 'times'] as const).flatMap((way) => compare(bench, 'Parquet', path, way));
  };
}
