import { once } from 'node:events';
import { join } from 'node:path';
import test from 'ava';
import { Dataset, fit } from 'care-rank';
import { projectPath, spawnCommand, temporaryFolder } from '../cli/harness.js';
import { HOSTILE_IDS } from '../report/fixture.js';
import { launchChromium } from './chromium.js';

let browser;
test.before(async () => {
  browser = await launchChromium();
});
test.after.always(() => browser?.close());

/** Starts the example server on a free loopback port, and opens its page. */
async function visit(t, journal, words = [], options = {}) {
  const main = projectPath('examples/server/main.js');
  const env = { ...process.env, PORT: '0', JOURNAL: journal };
  const { child, finished } = spawnCommand(words, { main, env });
  const crash = () => (child.kill('SIGKILL'), finished);
  t.teardown(crash);
  const failed = finished.then(({ stderr }) => Promise.reject(new Error(stderr)));
  const [origin] = await Promise.race([once(child.stdout, 'data'), failed]);

  const page = await browser.newPage(options);
  t.teardown(() => page.close());
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  const ready = () => page.waitForSelector('#ballot[aria-busy=false]');
  await page.goto(origin.trim());
  await ready();
  return {
    page,
    problems,
    crash,
    sides: () => page.locator('.side').allTextContents(),
    column: (name) => page.locator(`td.${name}`).allTextContents(),
    press: (id) => page.click(`#${id}`).then(ready),
  };
}

function placesSpanned(ranges) {
  const bounds = ranges.map((range) => range.split('–').map(Number));
  return bounds.reduce((sum, [lower, upper = lower]) => sum + upper - lower + 1, 0);
}

test.serial(
  "votes narrow the likely ranks toward the voter's order, and outlive a crash",
  async (t) => {
    const journal = join(temporaryFolder(t), 'votes.jsonl');
    const { page, sides, column, press, crash, problems } = await visit(t, journal);
    const before = placesSpanned(await column('range'));
    const choices = new Set();
    // This voter prefers whichever comes later in the alphabet.
    for (let votes = 0; votes < 40; votes++) {
      const [a, b] = await sides();
      choices.add(a > b);
      await press(a > b ? 'a' : 'b');
    }
    const names = await column('name');
    const ranges = await column('range');
    t.deepEqual([names[0], names.at(-1), choices.size], ['Plum', 'Apple', 2]);
    t.true(placesSpanned(ranges) < 0.7 * before);
    t.deepEqual(problems, []);

    await crash();
    await press('a');
    t.regex(await page.textContent('#problem'), /did not work/);
    const again = await visit(t, journal);
    t.regex(await again.page.textContent('#progress'), /Results so far: 41\./);
    t.deepEqual(await again.column('name'), names);
  },
);

test.serial('names stay text, a skip is no vote, and a double click is one', async (t) => {
  const ids = HOSTILE_IDS.filter((id) => id.includes('<'));
  const comparisons = ids.slice(1).map((loser) => ({ winner: ids[0], loser }));
  const path = join(temporaryFolder(t), 'model.care');
  await (await fit(await Dataset.fromRows({ comparisons }), { pooled: true })).save(path);
  const phone = { bypassCSP: true, viewport: { width: 360, height: 700 } };
  const { page, sides, column, press, problems } = await visit(t, `${path}.jsonl`, [path], phone);
  const first = await sides();
  t.true(first.every((name) => ids.includes(name)));
  await press('skip');
  t.notDeepEqual((await sides()).sort(), first.sort());
  await page.dblclick('#tie', { delay: 150 });
  await page.waitForSelector('#ballot[aria-busy=false]');
  t.regex(await page.textContent('#progress'), /Results so far: 4\./);
  t.deepEqual((await column('name')).sort(), ids.toSorted());
  t.is(await page.evaluate('window.injected'), undefined);
  t.is(await page.locator('img, [onload]').count(), 0);
  t.is(await page.evaluate('document.documentElement.scrollWidth'), 360);
  t.deepEqual(problems, []);
});
