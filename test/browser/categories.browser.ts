import test from 'ava';
import { rank } from '../../lib/index.js';
import { renderReport } from '../../lib/report/report.js';
import { sequence } from '../helpers/dense.js';
import { column } from '../helpers/problems.js';
import { datasetOf, simulatedVotes } from '../raters/votes.js';
import { launchChromium } from './chromium.js';

const ODD_NAME = '</option></script><b>c1';

test('the switch shows a category in the order chosen, and flagged raters come first', async (t) => {
  const raters = [...sequence(7, () => ({ votes: 150 })), { care: 0, votes: 140 }];
  const votes = simulatedVotes({ items: 15, categories: 2, raters }).map((vote) => {
    return { ...vote, topic: vote.topic === 'c1' ? ODD_NAME : vote.topic };
  });
  const board = await rank(await datasetOf(votes));
  const browser = await launchChromium();
  t.teardown(() => browser.close());
  const page = await browser.newPage({ offline: true });
  await page.setContent(await renderReport(board));
  const shown = () => page.locator('#leaderboard td.label').allTextContents();

  const inCategory = column((await board.model.within(ODD_NAME).board()).rows, 'id');
  t.notDeepEqual(inCategory, column(board.rows, 'id'));
  await page.selectOption('#category', { label: `Category: ${ODD_NAME}` });
  t.deepEqual(await shown(), inCategory);
  await page.click('#leaderboard th.rank button');
  await page.selectOption('#category', { label: 'All categories' });
  t.deepEqual(await shown(), column(board.rows, 'id').reverse());
  t.regex(await page.locator('#raters tbody tr').first().innerText(), /^r7\s+140.*careless/s);
});
