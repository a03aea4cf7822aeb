import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { temporaryFile, temporaryFolder } from '../cli/harness.js';
import { HOSTILE_IDS } from '../report/fixture.js';
import { settled, started } from '../serve/harness.js';
import { launchChromium } from './chromium.js';

const DESKTOP = { viewport: { width: 1200, height: 800 } };
const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
/** A second tap sooner than this is half of a double one, which the page passes over. */
const DOUBLE_TAP_MS = 500;

let browser;
test.before(async () => {
  browser = await launchChromium();
});
test.after.always(() => browser?.close());

async function visit(t, url, options) {
  const page = await browser.newPage(options);
  t.teardown(() => page.close());
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  await page.goto(url);
  const ready = () => page.waitForSelector('main[aria-busy=false]', { state: 'attached' });
  return { page, problems, ready };
}

/** With SCREENSHOTS naming a folder, the pages are saved there to be looked at. */
async function shoot(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
}

/** Item k is a disc whose size grows with k. */
function discs(t, count) {
  const folder = temporaryFolder(t);
  mkdirSync(join(folder, 'pictures'));
  const rows = Array.from({ length: count }, (_, k) => {
    const disc = `<circle cx="60" cy="45" r="${5 + 2 * k}" fill="hsl(${k * 137},60%,55%)"/>`;
    const picture = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 90">${disc}</svg>`;
    writeFileSync(join(folder, `pictures/${k}.svg`), picture);
    return `${k},Disc ${k},pictures/${k}.svg\n`;
  });
  writeFileSync(join(folder, 'items.csv'), `id,name,picture\n${rows.join('')}`);
  return join(folder, 'items.csv');
}

test.serial('three judges take twenty pictures from no votes to a board', async (t) => {
  const { origin, links, ask } = await started(t, [
    '--items',
    discs(t, 20),
    '--judges',
    'Ann,Bo,Cy',
  ]);
  const ways = [
    {
      options: DESKTOP,
      choose: (page, side) => page.keyboard.press(side === 'a' ? 'ArrowLeft' : 'ArrowRight'),
    },
    { options: DESKTOP, choose: (page, side) => page.click(`#${side}`) },
    {
      options: PHONE,
      choose: (page, side) => sleep(DOUBLE_TAP_MS).then(() => page.tap(`#${side}`)),
    },
  ];
  const judge = async ({ options, choose }, k) => {
    const { page, problems, ready } = await visit(t, links[k], options);
    const seen = new Set();
    for (let votes = 0; votes < 40; votes++) {
      await page.waitForSelector(`#progress:text("Votes: ${votes}"), #problem:not(:empty)`);
      t.is(await page.textContent('#problem'), '');
      await ready();
      const [a, b] = await page.$$eval('.side img', (images) =>
        images.map((image) => (image.naturalWidth > 0 ? Number(image.src.split('/').at(-1)) : NaN)),
      );
      t.true(a + b > 0);
      seen.add([a, b].sort().join());
      if (votes === 5) await shoot(page, `judge-${k}`);
      await choose(page, a > b ? 'a' : 'b');
    }
    await page.waitForSelector('#progress:text("Votes: 40")');
    t.is(seen.size, 40);
    t.notRegex(await page.innerText('body'), /Disc|rank|score/i);
    t.is(await page.evaluate('document.documentElement.scrollWidth'), options.viewport.width);
    t.deepEqual(problems, []);
  };
  await Promise.all(ways.map(judge));

  t.is((await settled(ask)).comparisons, 120);
  const csv = (await ask('GET /results.csv')).body;
  for (const name of ['Ann', 'Bo', 'Cy']) t.is(csv.split(`,${name}\n`).length - 1, 40);
  // A random order would misplace an item by 6.7 places on average.
  const { rows } = (await ask('GET /board')).body;
  t.true(rows.reduce((sum, { id, rank }) => sum + Math.abs(20 - id - rank), 0) / 20 < 2);
  for (const [name, options] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
    const { page, problems } = await visit(t, `${origin}/report`, options);
    t.regex(await page.locator('tbody tr').first().innerText(), new RegExp(`${rows[0].label}\\b`));
    await shoot(page, `board-${name}`);
    t.deepEqual(problems, []);
  }
});

test.serial('text stays text, a skip is no vote, and a double click is one', async (t) => {
  const texts = HOSTILE_IDS.filter((id) => id.includes('<'));
  const rows = texts.map((text) => JSON.stringify({ id: text, text }));
  const { origin, ask, stop } = await started(t, [
    '--items',
    temporaryFile(t, 'items.jsonl', rows),
  ]);
  const { page, problems, ready } = await visit(t, origin, { ...PHONE, bypassCSP: true });
  const sides = () => ready().then(() => page.locator('.side').allTextContents());
  const first = await sides();
  t.true(first.every((text) => texts.includes(text)));
  await shoot(page, 'text');
  await page.keyboard.press('s');
  t.notDeepEqual((await sides()).sort(), first.sort());
  await page.dblclick('#tie', { delay: 150 });
  await ready();
  t.is((await settled(ask)).comparisons, 1);
  const board = await visit(t, `${origin}/report`, { bypassCSP: true });
  for (const shown of [page, board.page]) t.is(await shown.evaluate('window.injected'), undefined);
  t.deepEqual(problems, []);

  await stop();
  await page.click('#a');
  await page.waitForSelector('#problem:text("did not work")');
});
