import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { renderPage } from '../../lib/report/report.js';
import { EXAMPLE, spawnCommand, temporaryFolder } from '../cli/harness.js';
import { HOSTILE_IDS, madeUpDatedDigest, madeUpDigest } from '../report/fixture.js';
import { seasonsFile } from '../cli/seasons.js';
import { launchChromium } from './chromium.js';

let browser;
test.before(async () => {
  browser = await launchChromium();
});
test.after.always(() => browser?.close());

/** Opens a file with the network off. The test fails on any error or request from the page. */
async function openFile(t, path, options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  const url = pathToFileURL(path).href;
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  page.on('request', (request) => request.url() !== url && problems.push(request.url()));
  await page.goto(url);
  const column = (key) => page.locator(`#leaderboard td.${key}`).allTextContents();
  const sortBy = (key) => page.click(`#leaderboard th.${key} button`);
  t.teardown(() => page.close());
  return { page, column, sortBy, problems };
}

function open(t, digest, options = {}) {
  const path = join(temporaryFolder(t), 'report.html');
  writeFileSync(path, renderPage(digest));
  return openFile(t, path, options);
}

test.serial("the built command's report works offline and matches its JSON", async (t) => {
  const path = join(temporaryFolder(t), 'report.html');
  const { stdout } = await spawnCommand([...EXAMPLE, '--format', 'json', '--report', path])
    .finished;
  const ids = JSON.parse(stdout).leaderboard.map((row) => row.id);
  const { page, column, sortBy, problems } = await openFile(t, path);
  t.deepEqual(await column('label'), ids.slice(0, 25));
  await sortBy('rank');
  t.deepEqual(await column('label'), ids.reverse().slice(0, 25));
  await page.click('#notes summary');
  for (const plot of ['intervals', 'exceptions', 'cross-validation', 'field']) {
    const box = await page.locator(`#${plot} svg`).boundingBox();
    t.true(box.width > 300 && box.height > 150, plot);
  }
  t.deepEqual(problems, []);
});

test.serial('search ignores case and accents, and looks at ids and labels', async (t) => {
  const digest = madeUpDigest(60);
  digest.leaderboard[41].label = 'Curaçao';
  const { page, column } = await open(t, digest);
  for (const query of ['CURACAO', 'item 42']) {
    await page.fill('#search', query);
    t.deepEqual([await column('label'), await column('rank')], [['Curaçao'], ['42']]);
  }
  await page.fill('#search', 'nobody');
  t.is(await page.textContent('#position'), 'No item matches');
});

test.serial('sorting covers every item, reverses, and works from the keyboard', async (t) => {
  const digest = madeUpDigest(60);
  const counts = digest.leaderboard.map((item) => item.comparisons).sort((a, b) => a - b);
  const { page, column, sortBy } = await open(t, digest);
  await sortBy('comparisons');
  t.deepEqual((await column('comparisons')).map(Number), counts.toReversed().slice(0, 25));
  await page.keyboard.press('Enter');
  t.deepEqual((await column('comparisons')).map(Number), counts.slice(0, 25));
  await sortBy('label');
  t.deepEqual((await column('label')).slice(8, 11), ['item 9', 'item 10', 'item 11']);
});

test.serial('paging reaches the last item and stops there', async (t) => {
  const { page, column } = await open(t, madeUpDigest(52));
  t.true(await page.isDisabled('#previous'));
  await page.click('#next');
  await page.click('#next');
  t.deepEqual(await column('label'), ['item 51', 'item 52']);
  t.true(await page.isDisabled('#next'));
  await page.click('#previous');
  t.is(await page.textContent('#position'), '26–50 of 52');
});

test.serial('markup in ids is shown and never run, even with the content policy off', async (t) => {
  const { page, column, problems } = await open(t, madeUpDigest(HOSTILE_IDS), {
    bypassCSP: true,
  });
  await page.fill('#search', '<');
  t.deepEqual(
    await column('label'),
    HOSTILE_IDS.filter((id) => id.includes('<')),
  );
  t.is(await page.evaluate('window.injected'), undefined);
  t.is(await page.locator('img, [onload]').count(), 0);
  t.deepEqual(problems, []);
});

const legendOf = (page) => page.locator('#legend button').allTextContents();
const curvesOf = async (page) =>
  [...new Set(await page.locator('#chart [aria-label=line] title').allTextContents())].reverse();

async function pick(page, name) {
  await page.fill('#pick', name);
  await page.press('#pick', 'Enter');
}

test.serial("the built command's chart shows the leaders, and any item picked", async (t) => {
  const path = join(temporaryFolder(t), 'report.html');
  await spawnCommand(['rank', seasonsFile(t), '--time', 'date', '--report', path]).finished;
  const { page, column, problems } = await openFile(t, path);
  const leaders = (await column('label')).slice(0, 3);
  t.deepEqual(await curvesOf(page), leaders);
  await pick(page, 'GON');
  t.deepEqual(await curvesOf(page), [...leaders, 'Gone']);
  const band = await page.locator('#chart .colour-3[aria-label=area]').boundingBox();
  const whole = await page.locator('#chart .colour-0[aria-label=area]').boundingBox();
  t.true(band.height > 10 && band.width > 100 && band.width < whole.width / 2);
  await page.click('#legend button');
  t.deepEqual(await legendOf(page), [...leaders.slice(1), 'Gone']);
  await page.selectOption('#span', '0.2');
  t.deepEqual(await curvesOf(page), leaders.slice(1));
  await pick(page, 'nobody');
  t.regex(await page.textContent('#unmatched'), /No item/);
  t.deepEqual(problems, []);
});

test.serial('the chart keeps names as text, and makes room once its colours run out', async (t) => {
  const { page, problems } = await open(t, madeUpDatedDigest(HOSTILE_IDS), { bypassCSP: true });
  for (const name of [...HOSTILE_IDS.slice(3, 6), 'right to left']) await pick(page, name);
  const legend = await legendOf(page);
  t.deepEqual([legend.length, legend[0], legend[2]], [6, HOSTILE_IDS[1], HOSTILE_IDS[3]]);
  const colours = await page
    .locator('#chart [aria-label=line] path')
    .evaluateAll((lines) => lines.map((line) => getComputedStyle(line).stroke));
  t.is(new Set(colours).size, 6);
  for (let left = 6; left > 0; left--) await page.click('#legend button');
  t.deepEqual(await curvesOf(page), []);
  t.is(await page.evaluate('window.injected'), undefined);
  t.deepEqual(problems, []);
});

for (const width of [360, 768, 1280]) {
  test.serial(`at ${width} pixels nothing spills sideways, and no labels overlap`, async (t) => {
    const ids = Array.from({ length: 300 }, (_, i) => `${i}_with_a_long_name_that_has_no_spaces`);
    const { histories, time } = madeUpDatedDigest(ids);
    const { page } = await open(t, madeUpDigest(ids, { histories, time }), {
      viewport: { width, height: 800 },
    });
    const top = await page.locator('#leaderboard tbody tr').first().boundingBox();
    t.true(top.y < 250, 'The board comes first.');
    t.false(await page.isVisible('#warnings'));
    t.true(await page.isVisible('#rivals'));
    await page.click('#notes summary');
    t.true(await page.isVisible('#warnings'));
    t.is(await page.evaluate('document.documentElement.scrollWidth'), width);
    const labels = await page.locator('#exceptions [aria-label=text] text').all();
    const boxes = await Promise.all(
      labels.map((label) => label.evaluate((text) => text.getBoundingClientRect().toJSON())),
    );
    const overlap = (a, b) =>
      a.left < b.right && b.left < a.right && Math.abs(a.y - b.y) < 0.8 * a.height;
    t.true(boxes.length > 3);
    t.false(boxes.some((a, i) => boxes.slice(0, i).some((b) => overlap(a, b))));
  });
}

test.serial(
  '100,000 items make under 9 megabytes and a small document, all searchable',
  async (t) => {
    const { page, column, sortBy, problems } = await open(t, madeUpDigest(100_000));
    t.true((await page.content()).length < 9e6);
    t.true((await page.locator('*').count()) < 20_000);
    await sortBy('rank');
    t.is((await column('label'))[0], 'item 100000');
    await page.fill('#search', 'item 98765');
    t.deepEqual(await column('rank'), ['98,765']);
    t.deepEqual(problems, []);
  },
);
