import test from 'ava';
import { parseHTML } from 'linkedom';
import { Dataset, rank } from '../../lib/index.js';
import { basis, describeFit, findings, promises } from '../../lib/report/findings.js';
import { renderPage, renderReport } from '../../lib/report/report.js';
import { chanceText, fixed, significant, timeText } from '../../lib/report/text.js';
import { HOSTILE_IDS, madeUpDatedDigest, madeUpDigest } from './fixture.js';

function pageOf(digest) {
  const source = renderPage(digest);
  const { document } = parseHTML(source);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((node) => node.textContent.trim());
  // Plot's own source, which a chart brings, has such words as NaN.
  return { source: source.replace(/<script>[^]*<\/script>/, ''), all, texts };
}

test('the first page of the leaderboard is there before any script runs', (t) => {
  const { texts } = pageOf(madeUpDigest(40));
  t.deepEqual(texts('#leaderboard tbody tr:first-child td'), [
    '1',
    'item 1',
    '1–3',
    '1–5',
    '2.000',
    '1.500 to 2.250',
    '+1.000',
    '10',
  ]);
  t.is(texts('#leaderboard tbody tr').length, 25);
  t.deepEqual(texts('#position'), ['1–25 of 40']);
});

test("the page opens with the board, and folds the analyst's notes away", (t) => {
  const { all, texts } = pageOf(madeUpDigest(40));
  t.is(all('main section')[0].id, 'standings');
  t.deepEqual(texts('#notes:not([open]) summary'), ['Notes for the analyst, with 1 warning']);
  for (const id of ['findings', 'warnings', 'coefficients', 'goodness-of-fit', 'cross-validation'])
    t.is(all(`#notes #${id}`).length, 1, id);
  t.regex(texts('#guide')[0], /Reliability: 0\.87\./);
});

test('a board alone makes a page, which shows who beats whom as its model says', async (t) => {
  const comparisons = [
    { a: 'Ann', b: 'Bo', outcome: 0.75, count: 4000 },
    { a: 'Bo', b: 'Cy', outcome: 0.75, count: 4000 },
  ];
  const board = await rank(await Dataset.fromRows({ comparisons }));
  const { document } = parseHTML(await renderReport(board));
  const rows = [...document.querySelectorAll('#rivals tr')].map((row) =>
    [...row.children].map((cell) => cell.textContent),
  );
  t.deepEqual(rows, [
    ['', 'Ann', 'Bo', 'Cy'],
    ['1. Ann', '', '75', '90'],
    ['2. Bo', '25', '', '75'],
    ['3. Cy', '10', '25', ''],
  ]);
});

test('the page gives the coefficients, the test, the chosen penalty and the warnings', (t) => {
  const { texts } = pageOf(madeUpDigest(40));
  t.deepEqual(texts('#coefficients td'), ['size', '0.5', '0.1', '0.304 to 0.696', '< 0.001']);
  t.deepEqual(texts('#goodness-of-fit strong'), ['7.25', '3.50', '0.002']);
  t.true(texts('#cross-validation svg text').includes('λ = 4'));
  t.is(texts('#cross-validation circle').length, 4);
  t.deepEqual(texts('#warnings li'), ['UNBEATEN One item never lost.']);
});

test('each bar of the interval plot spans its interval, around its dot', (t) => {
  const digest = madeUpDigest(12);
  const { all } = pageOf(digest);
  const dots = all('#intervals circle').map((dot) => Number(dot.getAttribute('cx')));
  const rankAt = (x) => Math.round(1 + (x - dots[0]) / (dots[1] - dots[0]));
  t.deepEqual(
    all('#intervals [aria-label=rule] line').map((bar) =>
      ['x1', 'x2'].map((end) => rankAt(bar.getAttribute(end))),
    ),
    [
      ...digest.leaderboard.map((item) => [item.rankLower, item.rankUpper]),
      ...digest.leaderboard.map((item) => [item.likelyLower, item.likelyUpper]),
    ],
  );
});

test('the exceptions are labelled, and no other item is', (t) => {
  const digest = madeUpDigest(60);
  const labels = pageOf(digest).texts('#exceptions [aria-label=text] text');
  t.deepEqual(labels.sort(), digest.standouts.map((item) => item.id).sort());
});

test('Elo ratings are 1500 plus 400 for each tenfold in the odds', (t) => {
  const digest = madeUpDigest(5, { elo: true });
  Object.assign(digest.leaderboard[0], { score: Math.log(100), intrinsic: Math.log(10) });
  t.deepEqual(pageOf(digest).texts('tbody tr:first-child :is(.score, .intrinsic)'), [
    '2300',
    '+400',
  ]);
});

test('without covariates the page leaves them out and plots the ridge penalty', (t) => {
  const crossValidation = [10, 1, 0.1].map((tau) => ({
    lambda: 0,
    tau,
    heldOutLoss: 0.6,
    supportSize: 30,
  }));
  const plain = { covariateNames: [], coefficients: [], standouts: [], lambda: 0, tau: 1 };
  const { all, texts } = pageOf(madeUpDigest(30, { ...plain, crossValidation }));
  t.deepEqual(all('#exceptions, #coefficients, .intrinsic'), []);
  t.true(texts('#cross-validation svg text').includes('τ = 1'));
});

test('two equal items, infinite values and no cross-validation still make a sound page', (t) => {
  const digest = madeUpDigest(2, { lambda: Infinity, crossValidation: [], standouts: [] });
  for (const item of digest.leaderboard) Object.assign(item, { rank: 1, score: 0, intrinsic: 0 });
  Object.assign(digest.coefficients[0], { lower: -Infinity, upper: Infinity });
  Object.assign(digest.leaderboard[0], { scoreLower: -Infinity, scoreUpper: Infinity });
  const { source, texts } = pageOf(digest);
  t.notRegex(source, /NaN|undefined|Infinity/);
  t.true(texts('#coefficients td').includes('-∞ to ∞'));
  t.is(texts('td.range')[0], '-∞ to ∞');
});

test('the coefficients shown are those of the free scores, where there are any', (t) => {
  const digest = madeUpDigest(5);
  digest.freeCoefficients = [{ ...digest.coefficients[0], estimate: 0.6 }];
  t.is(pageOf(digest).texts('#coefficients td')[1], '0.6');
});

test("the leaders' histories are drawn before any script runs, true to the axes", (t) => {
  const { all, texts } = pageOf(madeUpDatedDigest(10));
  t.deepEqual(texts('#legend button'), ['item 1', 'item 2', 'item 3']);
  t.deepEqual(all('#goodness-of-fit, #cross-validation'), []);
  // Reads a pixel off the first and last of an axis's labels.
  const reader = (axis) => {
    const [first, last] = [0, -1].map((k) => {
      const label = all(`#chart [aria-label='${axis}-axis tick label'] text`).at(k);
      const place = label.getAttribute('transform').match(/[\d.]+/g);
      return { value: Number(label.textContent.replace('−', '-')), pixel: +place[+(axis === 'y')] };
    });
    return (pixel) =>
      first.value +
      ((last.value - first.value) * (pixel - first.pixel)) / (last.pixel - first.pixel);
  };
  const [yearAt, scoreAt] = ['x', 'y'].map(reader);
  const lastRunOf = (mark) =>
    [
      ...all(`#chart .colour-0[aria-label=${mark}] path`)
        .at(-1)
        .getAttribute('d')
        .matchAll(/([\d.]+),([\d.]+)/g),
    ].map(([, x, y]) => `${yearAt(x).toFixed(1)} ${scoreAt(y).toFixed(2)}`);
  t.deepEqual(lastRunOf('line'), ['2018.0 1.80', '2019.0 1.90', '2020.0 2.00']);
  t.deepEqual(lastRunOf('area'), [
    '2018.0 2.30',
    '2019.0 2.40',
    '2020.0 2.50',
    '2020.0 1.50',
    '2019.0 1.40',
    '2018.0 1.30',
  ]);
});

test('a chart of a single time is still sound', (t) => {
  const digest = madeUpDatedDigest(2);
  for (const item of digest.histories.items) item.points.length = 1;
  const { source, all } = pageOf(digest);
  t.is(all('#chart [aria-label=line] title').length, 2);
  t.notRegex(source, /NaN/);
});

test('markup and escape codes in names stay text', (t) => {
  const { histories } = madeUpDatedDigest(HOSTILE_IDS);
  const digest = madeUpDigest(HOSTILE_IDS, { title: '</title><img src=x>', histories });
  digest.warnings[0].message = digest.coefficients[0].name = HOSTILE_IDS[1];
  const { source, all, texts } = pageOf(digest);
  t.deepEqual(all('img, [onerror], [onload]'), []);
  t.is(all('script').length, 3);
  t.false(['\u001b', '\u009b', '\u202e'].some((character) => source.includes(character)));
  t.deepEqual(texts('#leaderboard td.label').slice(0, 3), [
    ...HOSTILE_IDS.slice(0, 2),
    '\\u001b[31mred\\u001b[0m',
  ]);
});

const ACCEPTED = { statistic: 1, criticalValue: 3, pValue: 0.4, reject: false };

function wordsFor(changes) {
  const digest = madeUpDigest(30, changes);
  return [...findings(digest), ...basis(digest), ...promises(digest)]
    .map(({ headline, detail }) => `${headline} ${detail}`)
    .join('\n');
}

test('a rejected fit names the items that stand out, on each side', (t) => {
  const words = wordsFor({});
  t.regex(words, /covariates alone do not explain the ranking.*p = 0\.002/);
  t.regex(words, /3 items stand out.*Stronger than predicted: item 1 and item 8\./);
  t.regex(words, /Weaker: item 29\./);
  t.regex(words, /Method: full.* The intrinsic scores are not sparse\./);
});

test('a fit that is not rejected names no item', (t) => {
  const words = wordsFor({ goodnessOfFit: ACCEPTED, standouts: [] });
  t.regex(words, /covariates are enough.*p = 0\.400/);
  t.notRegex(words, /stand out/);
});

test('without covariates the test is worded as one of equal items', (t) => {
  const plain = { covariateNames: [], coefficients: [], standouts: [], lambda: 0, tau: 0.5 };
  t.regex(wordsFor(plain), /^The items differ in strength/);
  const accepted = { ...plain, goodnessOfFit: ACCEPTED };
  const leaderboard = madeUpDigest(30).leaderboard.map((row) => ({ ...row, rankLower: 1 }));
  t.regex(wordsFor({ ...accepted, leaderboard }), /^The results do not show/);
  t.regex(wordsFor(accepted), /^The items differ in strength. The cautious ranks show it/);
  t.is(
    describeFit(madeUpDigest(3, plain)),
    'Plain Bradley–Terry, with τ = 0.5 by cross-validation.',
  );
});

test('home advantage is given as a chance of winning', (t) => {
  const home = { name: 'home', estimate: Math.log(3), lower: 0, upper: Math.log(9) };
  const coefficients = [...madeUpDigest(3).coefficients, home];
  t.regex(
    wordsFor({ contextNames: ['home'], coefficients }),
    /home side wins 75\.0%.*50\.0% to 90\.0%/,
  );
});

test('the intervals are described at their own level and kind', (t) => {
  t.regex(
    wordsFor({ level: 0.999 }),
    /Likely rank: right for most items\. About 99\.9% of items.*\nCautious rank: right for all items at once\. .*99\.9% sure/,
  );
  t.regex(
    wordsFor({ simultaneous: false, scale: 'separable' }),
    /Marginal rank: right for any one item\..*a little wider/,
  );
});

test('a pooled model gives its spread and drift in the units shown', (t) => {
  const pooled = {
    goodnessOfFit: undefined,
    standouts: [],
    spread: Math.LN10,
    drift: Math.LN10 / 10,
  };
  const dated = { ...pooled, period: 'month', time: new Date(0) };
  t.regex(
    wordsFor({ ...dated, elo: true }),
    /40 points in a year.*a month[^]*400 points from what its covariates/,
  );
  t.regex(wordsFor({ ...pooled, period: 2, time: 9 }), /0\.23 in one unit of time.*2 units/);
  t.regex(wordsFor({ ...dated, drift: 0 }), /do not change over time/);
});

test('chances are never certain, and times are as short as they can be', (t) => {
  t.deepEqual([0, 0.374, 1].map(chanceText), ['< 1%', '37%', '> 99%']);
  t.deepEqual([new Date('2024-01-31'), new Date('2024-01-31T10:30Z'), 0.1 * 3].map(timeText), [
    '2024-01-31',
    '2024-01-31T10:30:00Z',
    '0.3',
  ]);
});

test('numbers of any size stay readable, and zero has no sign', (t) => {
  t.deepEqual(
    [1.23456e-9, 0.012345, 123456, -4.5e12, 0, -Infinity].map((value) => significant(value)),
    ['1.23e-9', '0.0123', '123000', '-4.5e+12', '0', '-∞'],
  );
  t.is(fixed(-1e-9, 3), '0.000');
});
