import type { Page } from '../../lib/report/page.js';

export const HOSTILE_IDS = [
  '=1+1',
  '<img src=x onerror="window.injected=1">',
  '\u001b[31mred\u001b[0m',
  '</script><script>window.injected=1</script>',
  '<!--<script>',
  '"><svg onload=window.injected=1>',
  '\u202eright to left\u009b2J',
];

function madeUpItem(id: string, place: number, count: number) {
  const reach = Math.ceil(count / 10);
  return {
    rank: place + 1,
    id,
    score: 2 - (4 * place) / count,
    intrinsic: place % 7 === 0 ? Math.cos(place) : 0,
    comparisons: 10 + ((place * 37) % 101),
    rankLower: Math.max(1, place + 1 - reach),
    rankUpper: Math.min(count, place + 1 + reach),
    likelyLower: Math.max(1, place + 1 - Math.ceil(reach / 2)),
    likelyUpper: Math.min(count, place + 1 + Math.ceil(reach / 2)),
    scoreLower: 1.5 - (4 * place) / count,
    scoreUpper: 2.25 - (4 * place) / count,
  };
}

/** Made-up results, for testing how they are shown. `ids` are in rank order; a count numbers them. */
export function madeUpDigest(ids: number | string[], changes: Partial<Page> = {}): Page {
  const names =
    typeof ids === 'number' ? Array.from({ length: ids }, (_, i) => `item ${i + 1}`) : ids;
  const leaderboard = names.map((id, place) => madeUpItem(id, place, names.length));
  const uncertainty = { standardError: 0.1, lower: 0.304, upper: 0.696, pValue: 1e-6 };
  return {
    title: 'Made-up results',
    leaderboard,
    itemCount: leaderboard.length,
    chances: leaderboard
      .slice(0, 8)
      .map((a, _, all) => all.map((b) => 1 / (1 + Math.exp(b.score - a.score)))),
    reliability: 0.874,
    note: '',
    leftOff: { neverCompared: 0, notYetCompared: 0, idle: 0, seldomCompared: 0 },
    comparisonCount: 12_345,
    covariateNames: ['size'],
    contextNames: [],
    coefficients: [{ name: 'size', estimate: 0.5, ...uncertainty }],
    goodnessOfFit: { statistic: 7.25, criticalValue: 3.5, pValue: 0.002, reject: true },
    standouts: leaderboard
      .filter((item) => Math.abs(item.intrinsic) > 0.6)
      .map(({ id, intrinsic }) => ({ id, alpha: intrinsic, debiased: intrinsic, ...uncertainty })),
    crossValidation: [16, 8, 4, 2].map((lambda, i) => ({
      lambda,
      tau: 0.001,
      heldOutLoss: 0.5 + 0.01 * (i - 2) ** 2,
      supportSize: 3 * i,
    })),
    lambda: 4,
    tau: 0.001,
    supportSize: leaderboard.filter((item) => item.intrinsic !== 0).length,
    method: 'full',
    reason: 'the intrinsic scores are not sparse',
    scale: 'exact',
    level: 0.95,
    simultaneous: true,
    elo: false,
    summary: { converged: true, iterations: 5, objective: 1, kktResidual: 0, backend: 'js' },
    engine: { backend: 'js', simd: 'none', dense: 'js', threads: 1 },
    warnings: [{ code: 'UNBEATEN', message: 'One item never lost.', ids: [names[0]] }],
    ...changes,
  };
}

/** The same for a pooled model with drift. Item k's score is its final one less a tenth a year. */
export function madeUpDatedDigest(ids: number | string[], changes: Partial<Page> = {}): Page {
  const years = [2000, 2001, 2002, 2003, 2018, 2019, 2020];
  const digest = madeUpDigest(ids);
  const items = digest.leaderboard.map(({ id, score: last }) => ({
    id,
    points: years.map((year) => {
      const score = last - (2020 - year) / 10;
      const time = new Date(Date.UTC(year));
      return { time, score, standardError: 0.25, lower: score - 0.5, upper: score + 0.5 };
    }),
  }));
  return {
    ...digest,
    ...{ goodnessOfFit: undefined, standouts: [], crossValidation: [], method: 'pooled' },
    ...{ spread: 1.2, drift: 0.15, period: 'year', time: new Date('2020-06-30') },
    histories: { items, omitted: 0 },
    ...changes,
  };
}
