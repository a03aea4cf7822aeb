import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { Dataset, fit } from 'care-rank';
import { Ratings } from '../../examples/server/ratings.js';
import { createService } from '../../examples/server/service.js';
import { temporaryFolder } from '../cli/harness.js';
import { assertClose } from '../helpers/assertions.js';
import { linuxTest } from './child.js';
import { largeModel, startLongJob } from './programs/work.js';

// With one thread, a test can hold up a refit by keeping that thread busy.
process.env.CARE_RANK_THREADS = '1';

function clientOf(origin) {
  return async (path, body?) => {
    const response = await fetch(origin + path, body && { method: 'POST', body });
    const answer = await response.json();
    return { status: response.status, ...(Array.isArray(answer) ? { rows: answer } : answer) };
  };
}

const wins = (winner, loser, count) => ({ winner, loser, count });
const batch = (...comparisons) => JSON.stringify({ comparisons });

/** A has beaten B 7 times in 10. Without penalties, the chance of a win is that share. */
async function serve(t) {
  const data = await Dataset.fromRows({ comparisons: [wins('A', 'B', 7), wins('B', 'A', 3)] });
  return listen(t, new Ratings(await fit(data, { lambda: 0, tau: 0 })));
}

async function listen(t, ratings) {
  const server = createService(ratings).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => (server.close(), ratings.close()));
  const origin = `http://127.0.0.1:${server.address().port}`;
  return { ratings, origin, call: clientOf(origin) };
}

async function caughtUp(call) {
  for (let tries = 0; tries < 3000 && (await call('/status')).refitting; tries++) await sleep(10);
  return call('/probability?a=A&b=B');
}

test.serial('answers from the old model during a refit, then from the new', async (t) => {
  const { ratings, call } = await serve(t);
  const busy = await largeModel();
  const controller = new AbortController();
  const { append } = Dataset.prototype;
  t.teardown(() => (Dataset.prototype.append = append));
  Dataset.prototype.append = async function (...args) {
    const data = await append.apply(this, args);
    const { running, result } = startLongJob(busy, { signal: controller.signal });
    result.catch(() => {});
    await running;
    return data;
  };
  t.is((await call('/comparisons', batch(wins('B', 'A', 10)))).status, 202);
  const during = await call('/probability?a=A&b=B');
  t.true(ratings.isRefitting);
  assertClose(t, [during.probability, during.comparisons], [7 / 10, 10], 1e-5);

  controller.abort();
  const after = await caughtUp(call);
  assertClose(t, [after.probability, after.comparisons], [7 / 20, 20], 1e-5);
  t.like(await call('/leaderboard?top=1'), { rows: [{ id: 'B', rank: 1 }] });
});

test.serial('loses none of many batches sent at once, and no bad one gets in', async (t) => {
  const { call } = await serve(t);
  const bodies = Array.from({ length: 40 }, (_, k) =>
    batch(wins('A', 'B', 1), wins('B', 'A', k % 4 === 0 ? -1 : 2)),
  );
  const replies = await Promise.all(bodies.map((body) => call('/comparisons', body)));
  t.deepEqual(
    replies.map(({ status }) => status),
    bodies.map((_, k) => (k % 4 === 0 ? 400 : 202)),
  );
  const { probability, comparisons } = await caughtUp(call);
  assertClose(t, [probability, comparisons], [37 / 100, 100], 1e-5);
});

test.serial('refuses bad requests with their codes', async (t) => {
  const { call, origin } = await serve(t);
  t.like(await call('/probability?a=A&b=Z'), { status: 400, code: 'UNKNOWN_ITEM' });
  t.like(await call('/probability'), { status: 400 });
  t.like(await call('/leaderboard?top=x'), { status: 400, code: 'INVALID_OPTION' });
  t.like(await call('/comparisons', '{'), { status: 400, code: 'INVALID_JSON' });
  t.like(await call('/comparisons', 'null'), { status: 400, code: 'INVALID_OPTION' });
  t.like(await call('/other'), { status: 404 });
  t.like(await call('/likely?top=-1'), { status: 400, code: 'INVALID_OPTION' });
  t.like(await call('/history?id=A'), { status: 400, code: 'NO_TIMES' });
  t.like(await call('/votes', '{"a":"A","b":"Z","outcome":1}'), { code: 'UNKNOWN_ITEM' });
  t.like(await call('/votes', '{"a":"A","b":"B","outcome":7}'), { code: 'INVALID_VALUE' });
  const foreign = { method: 'POST', headers: { origin: 'null' }, body: batch(wins('A', 'B', 1)) };
  t.is((await fetch(`${origin}/comparisons`, foreign)).status, 403);
  t.like(await call('/status'), { comparisons: 10, refitting: false });
});

/** In each of these years, A wins `share` of 40 games against B. */
const years = (list, share, field = 'time') =>
  list.flatMap((year) => [
    { ...wins('A', 'B', 40 * share), [field]: `${year}-06-01` },
    { ...wins('B', 'A', 40 - 40 * share), [field]: `${year}-06-01` },
  ]);

test.serial('follows a stream of dated results to where a fit from scratch ends', async (t) => {
  const early = await Dataset.fromRows({
    comparisons: years([2001, 2002, 2003], 0.9, 'day'),
    time: 'day',
  });
  const { call, ratings } = await listen(t, new Ratings(await fit(early, { period: 'year' })));
  for (const year of [2004, 2005, 2006]) await call('/comparisons', batch(...years([year], 0.1)));
  const { probability } = await caughtUp(call);
  const comparisons = [...years([2001, 2002, 2003], 0.9), ...years([2004, 2005, 2006], 0.1)];
  const whole = await Dataset.fromRows({ comparisons, time: 'time' });
  const fresh = await fit(whole, { period: ratings.model.period });
  t.true(probability < 0.2);
  assertClose(t, probability, fresh.winProbability('A', 'B'), 0.005);
  t.like(await call('/status'), { time: '2006-06-01T00:00:00.000Z' });
  t.is((await call('/history?id=A')).rows.length, 6);
  t.like(await call('/comparisons', batch(wins('A', 'B', 1))), { code: 'MIXED_TIMES' });

  // One more result is too little to learn from again, and a vote is dated as it arrives.
  const { drift } = ratings.model;
  const before = Date.now();
  t.is((await call('/votes', '{"a":"A","b":"B","outcome":1}')).status, 200);
  t.is(ratings.model.drift, drift);
  t.true(ratings.model.time >= before);
});

test.serial(
  'a restart finds every result that was accepted, even after a torn write',
  async (t) => {
    const path = join(temporaryFolder(t), 'votes.jsonl');
    const start = async () => {
      const data = await Dataset.fromRows({ comparisons: [wins('A', 'B', 7), wins('B', 'A', 3)] });
      return Ratings.open(await fit(data, { lambda: 0, tau: 0 }), path);
    };
    for (const expected of [7 / 10, 7 / 15, 7 / 20]) {
      const ratings = await start();
      assertClose(t, ratings.model.winProbability('A', 'B'), expected, 1e-5);
      await ratings.add({ comparisons: [wins('B', 'A', 5)] });
      await t.throwsAsync(ratings.add({ comparisons: [wins('B', 'A', -1)] }));
      await ratings.close();
      appendFileSync(path, '{"comparisons":[{"winner":"B","lo');
    }
    appendFileSync(path, '\n');
    await t.throwsAsync(start(), { message: /line 4 is not a batch/ });
  },
);

linuxTest('runs as a program, and ends cleanly when told to', async (t) => {
  const main = fileURLToPath(new URL('../../examples/server/main.js', import.meta.url));
  const child = spawn(process.execPath, [main], {
    env: { ...process.env, PORT: '0', JOURNAL: join(temporaryFolder(t), 'votes.jsonl') },
  });
  t.teardown(() => child.kill('SIGKILL'));
  const call = clientOf(String((await once(child.stdout, 'data'))[0]).trim());
  const { probability } = await call('/probability?a=Apple&b=Plum');
  t.true(probability > 0 && probability < 1);
  t.is((await call('/comparisons', batch(wins('Apple', 'Plum', 20)))).status, 202);
  child.kill('SIGTERM');
  t.deepEqual(await once(child, 'exit'), [0, null]);
});
