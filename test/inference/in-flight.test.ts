/* Calls in flight on one model share its work, and nothing else. */
import test from 'ava';
import { jsEngine } from '../../lib/engine/js/index.js';
import { Cache } from '../../lib/inference/cache.js';
import { sequence } from '../helpers/dense.js';
import { fitInput, randomInput } from '../helpers/problems.js';

const RUN = { backend: 'js' };
const freshModel = () => fitInput(randomInput({ items: 30 }), { lambda: 3, ...RUN });
const ask = (model, more = {}) =>
  model.rankIntervals({ method: 'full', draws: 50, ...RUN, ...more });

/** Calls `spy` whenever the engine prepares a system, which a model then holds until disposed. */
function onPrepare(t, spy) {
  const { prepare } = jsEngine;
  t.teardown(() => (jsEngine.prepare = prepare));
  jsEngine.prepare = (...words) => {
    spy();
    return prepare(...words);
  };
}

test.serial('six calls at once prepare no more systems than one', async (t) => {
  let count = 0;
  onPrepare(t, () => count++);
  const expected = await ask(await freshModel());
  const alone = count;
  const model = await freshModel();
  const answers = await Promise.all(sequence(6, () => ask(model)));
  t.true(alone > 0);
  t.is(count - alone, alone);
  for (const answer of answers) t.deepEqual(answer, expected);
});

test.serial('when the call that does the work is aborted, the others still answer', async (t) => {
  const expected = await ask(await freshModel());
  const model = await freshModel();
  const first = new AbortController();
  onPrepare(t, () => first.abort());
  const aborted = ask(model, { signal: first.signal });
  const others = Promise.all([ask(model), ask(model)]);
  await t.throwsAsync(aborted, { name: 'AbortError' });
  t.deepEqual(await others, [expected, expected]);
});

function pending() {
  const work = {};
  work.promise = new Promise((resolve, reject) => Object.assign(work, { resolve, reject }));
  return work;
}

const never = () => new AbortController().signal;

test('a call that waits can be aborted without waiting, and the work goes on', async (t) => {
  const cache = new Cache();
  const work = pending();
  const first = cache.get('key', () => work.promise, never());
  const waiter = new AbortController();
  const waiting = cache.get('key', async () => t.fail(), waiter.signal);
  waiter.abort(new Error('gone'));
  await t.throwsAsync(waiting, { message: 'gone' });
  work.resolve(7);
  t.is(await first, 7);
});

test('after a failure, just one of those that wait takes over', async (t) => {
  const cache = new Cache();
  const work = pending();
  const first = cache.get('key', () => work.promise, never());
  let count = 0;
  const others = sequence(3, () => cache.get('key', async () => ++count, never()));
  work.reject(new Error('failed'));
  await t.throwsAsync(first, { message: 'failed' });
  t.deepEqual(await Promise.all(others), [1, 1, 1]);
});
