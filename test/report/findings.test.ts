import test from 'ava';
import { basis, describeFit, findings, promises } from '../../lib/report/findings.js';
import { chanceText, fixed, significant, timeText } from '../../lib/report/text.js';
import { madeUpDigest } from './fixture.js';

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
