import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import Database from 'libsql';
import { temporaryFolder } from '../cli/harness.js';
import { appFor } from './harness.js';

test('a released database keeps its results, withdrawals, keys and judges', async (t) => {
  const db = join(temporaryFolder(t), 'results.db');
  const written = new Database(db);
  written.exec(readFileSync(new URL('database-1.sql', import.meta.url), 'utf8'));
  const [{ secret }] = written.prepare('SELECT secret FROM judges').all();
  written.close();

  const { ask } = await appFor(t, { db });
  const retry = await ask(
    'POST /results',
    { winner: 'Ann', loser: 'Bo' },
    { 'idempotency-key': 'first' },
  );
  t.is(retry.body.id, 1);
  t.like((await ask('GET /status')).body, { comparisons: 3, pending: 0 });
  t.like((await ask('GET /players/Ann')).body, { comparisons: 3 });
  t.true((await ask('POST /judges', { name: 'Eve' })).body.link.includes(secret));
});
