// The queries of docs/performance.md, run in DuckDB, must lose nothing of the log that they reduce.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import test from 'ava';
import { Dataset, fit } from '../../lib/index.js';
import { Random } from '../../lib/simulate/random.js';
import { temporaryFile, temporaryFolder } from '../cli/harness.js';
import { assertClose } from '../helpers/assertions.js';

const page = readFileSync(new URL('../../docs/performance.md', import.meta.url), 'utf8');
const [PLAIN, WITH_COLUMNS, DATED, ...others] = [...page.matchAll(/```sql\n(.*?)```/gs)].map(
  (m) => m[1],
);

const ITEMS = Array.from({ length: 8 }, (_, i) => ({ id: `team${i}`, size: (i * 3) % 8 }));
const HOME_EFFECT = 1;

/** Each side wins its expected share of twenty games, in every order, venue and cluster. */
function* games() {
  const strength = ({ id, size }) => 0.2 * size + (id === 'team2' ? 1 : 0);
  for (const first of ITEMS) {
    for (const second of ITEMS.filter((item) => item !== first)) {
      for (let cluster = 0; cluster < 6; cluster++) {
        const home = cluster % 2;
        const chance = 1 / (1 + Math.exp(strength(second) - strength(first) - HOME_EFFECT * home));
        const points = Math.round(80 * chance) / 4;
        const weight = 1 + (cluster % 3);
        for (let game = 0; game < 20; game++) {
          const outcome = Math.min(1, Math.max(0, points - game));
          yield { a: first.id, b: second.id, outcome, cluster, weight, home };
        }
      }
    }
  }
}

/** Twelve weeks of games at all hours, in which one team gains on the rest. */
function datedGames() {
  const random = new Random(1);
  const count = 6000;
  return Array.from({ length: count }, (_, game) => {
    const a = random.below(ITEMS.length);
    const b = (a + 1 + random.below(ITEMS.length - 1)) % ITEMS.length;
    const strength = (team) => (team === 0 ? (3 * game) / count : team / 4);
    const outcome = Number(random.uniform() * (1 + Math.exp(strength(b) - strength(a))) < 1);
    const time = new Date(Date.UTC(2024, 0, 3) + Math.floor((game * 84 * 86_400_000) / count));
    return { a: ITEMS[a].id, b: ITEMS[b].id, outcome, played_at: time.toISOString().slice(0, -1) };
  });
}

function csvFile(t, rows) {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  return temporaryFile(t, 'table.csv', lines);
}

async function answersOf(t, input) {
  const data = await Dataset.fromFiles({
    ...input,
    items: csvFile(t, ITEMS),
    covariates: ['size'],
  });
  const model = await fit(data);
  const errors = (await model.coefficients()).map((row) => row.standardError);
  const { criticalValue } = await model.standings();
  const figures = [data.comparisonCount, model.lambda, criticalValue, ...model.scores, ...errors];
  return { figures: [...figures, ...model.gamma], gamma: model.gamma };
}

async function reduce(log, query, path) {
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  await connection.run(`CREATE TABLE comparisons AS FROM '${log}'; COPY (${query}) TO '${path}'`);
  connection.closeSync();
  database.closeSync();
}

async function assertSameAnswers(t, rows, query, name, options = {}) {
  const log = csvFile(t, rows);
  const reduced = join(temporaryFolder(t), name);
  await reduce(log, query, reduced);
  const expected = await answersOf(t, { comparisons: log, ...options });
  const actual = await answersOf(t, { comparisons: reduced, ...options });
  assertClose(t, actual.figures, expected.figures, 1e-6);
  return actual;
}

for (const name of ['reduced.csv', 'reduced.parquet']) {
  test(`the plain query gives the log's answers from ${name}`, async (t) => {
    const rows = [...games()].map(({ a, b, outcome }) => ({ a, b, outcome }));
    await assertSameAnswers(t, rows, PLAIN, name);
  });

  test(`the query with more columns keeps the context's effect in ${name}`, async (t) => {
    const options = { context: ['home'] };
    const { gamma } = await assertSameAnswers(t, [...games()], WITH_COLUMNS, name, options);
    assertClose(t, gamma, [HOME_EFFECT], 0.02);
  });

  test(`the dated query gives the log's scores and drift from ${name}`, async (t) => {
    const log = csvFile(t, datedGames());
    const reduced = join(temporaryFolder(t), name);
    await reduce(log, DATED, reduced);
    const figuresOf = async (comparisons) => {
      const data = await Dataset.fromFiles({ comparisons, columns: { time: 'played_at' } });
      const model = await fit(data, { period: 'week' });
      const history = (await model.history('team0')).flatMap((at) => [at.score, at.standardError]);
      return [data.comparisonCount, model.drift, ...model.scores, ...history];
    };
    assertClose(t, await figuresOf(reduced), await figuresOf(log), 1e-3);
  });
}

test('the page has no untested query', (t) => t.deepEqual(others, []));
