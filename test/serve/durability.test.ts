import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { Random } from '../../lib/simulate/random.js';
import { spawnCommand, temporaryFolder } from '../cli/harness.js';
import { linuxTest } from '../server/child.js';
import { appFor, settled, started } from './harness.js';

const CLIENTS = 4;
const MOST_RESULTS = 4000;

/** Clients that send each game, with a key, until it is acknowledged. A game is known by its category. */
class Load {
  acknowledged: string[] = [];
  #unanswered: number[] = [];
  #next = 0;

  /** Runs until the server fails, or up to `limit` games. Returns the refusals. */
  async run(ask, limit = MOST_RESULTS) {
    const refusals = [];
    const client = async () => {
      while (this.#unanswered.length > 0 || this.#next < limit) {
        const k = this.#unanswered.pop() ?? this.#next++;
        const game = { winner: `p${k % 7}`, loser: `q${k % 11}`, category: `g${k}` };
        const reply = await ask('POST /results', game, { 'idempotency-key': `${k}` }).catch(
          () => undefined,
        );
        if (reply?.status === 201) this.acknowledged.push(game.category);
        else return void (this.#unanswered.push(k), reply && refusals.push(reply));
      }
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    return refusals;
  }

  async assertNoneLost(t, ask) {
    const kept = new Set(await gamesIn(ask));
    t.deepEqual(
      this.acknowledged.filter((game) => !kept.has(game)),
      [],
    );
  }

  /** Once the unanswered are sent again, the server has each game exactly once. */
  async assertEachOnce(t, ask) {
    await this.run(ask, 0);
    t.deepEqual((await gamesIn(ask)).sort(), this.acknowledged.toSorted());
    t.is((await settled(ask)).comparisons, this.acknowledged.length);
  }
}

const gamesIn = async (ask) => (await ask('GET /results.csv')).body.match(/(?<=,)g\d+/g) ?? [];
const fileFor = (t) => ['--db', join(temporaryFolder(t), 'results.db')];

test.serial('killed at random moments, it loses and doubles nothing', async (t) => {
  const words = fileFor(t);
  const random = new Random(1);
  const load = new Load();
  for (let kill = 0; kill < 3; kill++) {
    const { ask, stop } = await started(t, words);
    await load.assertNoneLost(t, ask);
    await load.run(ask, load.acknowledged.length + 10);
    const running = load.run(ask);
    await sleep(random.below(150));
    await stop();
    t.deepEqual(await running, []);
  }
  await load.assertEachOnce(t, (await appFor(t, { db: words[1] })).ask);
});

linuxTest('a second process on the same file is refused, and the first goes on', async (t) => {
  const words = fileFor(t);
  const first = await started(t, words);
  const load = new Load();
  const second = spawnCommand(['serve', ...words, '--port', '0']);
  t.teardown(() => second.child.kill());
  await load.run(first.ask, 40);
  const { status, stderr } = await second.finished;
  t.is(status, 1);
  t.regex(stderr, /another process is serving it.*FILE_UNWRITABLE/);
  await load.run(first.ask, 60);
  t.is((await first.stop('SIGTERM')).status, 0);
  t.is(load.acknowledged.length, 60);
  await load.assertEachOnce(t, (await appFor(t, { db: words[1] })).ask);
});

linuxTest('where files cannot grow, results are refused and none is lost', async (t) => {
  const words = fileFor(t);
  const { ask, stop } = await started(t, words, { blocks: 400 });
  const load = new Load();
  const refusals = await load.run(ask);
  t.true(load.acknowledged.length > 0);
  t.like(refusals[0], { status: 507, body: { code: 'FILE_UNWRITABLE' } });
  t.is((await settled(ask)).comparisons, load.acknowledged.length);
  await stop();
  const again = await appFor(t, { db: words[1] });
  await load.assertNoneLost(t, again.ask);
  await load.assertEachOnce(t, again.ask);
});

test('once a full database has room again, the same process goes on', async (t) => {
  const { ask, league } = await appFor(t);
  league.store.database.exec('PRAGMA max_page_count = 12');
  const load = new Load();
  t.like((await load.run(ask))[0], { status: 507, body: { code: 'FILE_UNWRITABLE' } });
  league.store.database.exec('PRAGMA max_page_count = 10000');
  await load.assertEachOnce(t, ask);
});

test('without its two packages, the command says how to install them', async (t) => {
  const hook = `export const resolve = (name, context, next) =>
    /^(fastify|libsql)$/.test(name) ? next('absent-' + name, context) : next(name, context);`;
  const asUrl = (source) => `data:text/javascript,${encodeURIComponent(source)}`;
  const setup = `import { register } from 'node:module'; register(${JSON.stringify(asUrl(hook))});`;
  const { finished } = spawnCommand(['serve', ...fileFor(t)], { node: ['--import', asUrl(setup)] });
  t.regex((await finished).stderr, /npm install fastify libsql/);
});
