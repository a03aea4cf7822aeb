import type { BackendInfo, Coefficient, Inferred, Method } from '../index.js';
import { describe, counted } from '../support/errors.js';
import { intervalTitles, type Shown } from './columns.js';
import { type Digest, hasCovariates, nameOf, shownCoefficients } from './digest.js';
import { scaleFor } from './scale.js';
import {
  fixed,
  joinWords,
  percent,
  pValueClause,
  sentence,
  shorten,
  significant,
  timeText,
  whole,
} from './text.js';

/** One conclusion in plain words. The headline can be read alone. */
export interface Finding {
  headline: string;
  detail?: string;
}

const STANDOUTS_NAMED = 5;

const METHOD_WORDS: Record<Method, string> = {
  debiased: 'debiased, which corrects the sparse fit',
  refit: 'refit, which fits the selected items again, unpenalised',
  full: 'full, which gives every item a free score',
  pooled: 'pooled',
};

function spreadFinding(digest: Digest): Finding {
  const gap = significant(scaleFor(digest).unit * (digest.spread ?? 0), digest.elo ? 3 : 2);
  const subject = digest.drift ? 'When first compared, an item' : 'An item';
  const centre = hasCovariates(digest) ? 'what its covariates predict' : 'the average';
  return {
    headline: 'Scores are drawn together where results are few.',
    detail: `${subject} is typically ${gap}${digest.elo ? ' points' : ''} from ${centre}.`,
  };
}

/** Nothing for a model without times. */
export function driftFinding(
  shown: Pick<Digest, 'drift' | 'period' | 'time'> & { elo?: boolean },
): Finding[] {
  const { drift, period, time, elo } = shown;
  if (drift === undefined) return [];
  if (drift === 0)
    return [{ headline: 'Scores do not change over time.', detail: 'The drift is 0.' }];
  const isDated = time instanceof Date;
  const move = significant(scaleFor(shown).unit * drift, 2) + (elo ? ' points' : '');
  const step =
    typeof period === 'number' ? counted(period, isDated ? 'day' : 'unit') : `a ${period}`;
  const detail = `One typically moves by ${move} in ${isDated ? 'a year' : 'one unit of time'}, and is followed in steps of ${step}.`;
  return [{ headline: 'Scores may change over time.', detail }];
}

function anchorFinding(digest: Digest): Finding[] {
  if (!digest.anchor) return [];
  const value = scaleFor(digest).text(digest.anchor.score);
  const headline = `Scores are shifted to put ${shorten(nameOf(digest.anchor), 40)} at ${value}.`;
  const detail = 'Their intervals move with them, and are not intervals for the gap to that item.';
  return [{ headline, detail }];
}

function verdict(digest: Digest): Finding[] {
  if (!digest.goodnessOfFit) return [];
  const { reject, pValue } = digest.goodnessOfFit;
  const p = pValueClause(pValue);
  if (hasCovariates(digest)) {
    const headline = `The covariates ${reject ? 'alone do not' : 'are enough to'} explain the ranking.`;
    const detail = reject
      ? `Some items win or lose more than their covariates and chance account for (${p}).`
      : `No item clearly departs from them (${p}), though more comparisons might find one.`;
    return [{ headline, detail }];
  }
  // On a ladder, each item is close to its own opponents, and only the steps add up.
  const isLadder =
    !reject && digest.simultaneous && digest.leaderboard.some((row) => row.rankLower > 1);
  const headline =
    reject || isLadder
      ? 'The items differ in strength.'
      : 'The results do not show that the items differ.';
  const detail = isLadder
    ? `The cautious ranks show it, though no one item stands out (${p}).`
    : `No covariates were given, so the test is of whether all items are equal (${p}).`;
  return [{ headline, detail }];
}

function standouts(digest: Digest): Finding[] {
  const count = digest.standouts.length;
  if (count === 0) return [];
  const side = (sign: number, words: string): string[] => {
    const items = digest.standouts.filter((item) => Math.sign(item.debiased) === sign);
    const names = items.slice(0, STANDOUTS_NAMED).map((item) => shorten(nameOf(item), 40));
    return items.length > 0 ? [`${words}: ${joinWords(names, items.length)}.`] : [];
  };
  const headline = `${counted(count, 'item')} ${count === 1 ? 'stands' : 'stand'} out from the covariates.`;
  const detail = [...side(1, 'Stronger than predicted'), ...side(-1, 'Weaker')].join(' ');
  return [{ headline, detail }];
}

function contextEffect({ name, estimate, lower, upper }: Coefficient, level: number): Finding {
  const [chance, least, most] = [estimate, lower, upper].map(
    (gap) => `${fixed(100 / (1 + Math.exp(-gap)), 1)}%`,
  );
  const side = name === 'home' ? 'the home side' : `the side ahead by 1 in ${name}`;
  return {
    headline: `Adjusted for ${name === 'home' ? 'home advantage' : name}.`,
    detail:
      `Between equals, ${side} wins ${chance} of the time, counting a tie as half ` +
      `(${percent(level)} interval ${least} to ${most}).`,
  };
}

export function methodFinding({ method, reason }: Pick<Inferred, 'method' | 'reason'>): Finding {
  return { headline: `Method: ${METHOD_WORDS[method]}.`, detail: sentence(reason) };
}

/** What the two kinds of rank interval mean, for a reader with no statistics. */
export function promises(
  shown: Shown & Pick<Digest, 'level' | 'scale' | 'prior' | 'spread'>,
): Finding[] {
  const { likely, cautious, score } = intervalTitles(shown);
  const level = percent(shown.level);
  const wider =
    shown.scale === 'separable' ? ' At this size they may be a little wider than need be.' : '';
  const isSparse = shown.prior === undefined && shown.spread === undefined;
  const apart = isSparse
    ? ' Both come from scores that are drawn together, and so may not hold the fitted ones.'
    : '';
  const misses = `About ${level} of items truly rank within their range, so expect a few misses; the same goes for "${score}".`;
  const scope = shown.simultaneous ? 'all items at once' : 'any one item';
  const sure = shown.simultaneous
    ? `You can be ${level} sure that not one item truly ranks outside its range.`
    : `For an item chosen beforehand, however unusual, you can be ${level} sure that it truly ranks within its range.`;
  return [
    { headline: `${likely}: right for most items.`, detail: misses + apart },
    { headline: `${cautious}: right for ${scope}.`, detail: sure + wider },
  ];
}

/** Nothing where it was not measured. */
export function reliabilityFinding({ reliability }: Digest): Finding[] {
  if (reliability === undefined) return [];
  const detail = `The scores capture about ${Math.round(100 * reliability)}% of the real differences between the items.`;
  return [{ headline: `Reliability: ${fixed(reliability, 2)}.`, detail }];
}

/** How the estimate was reached. */
export function basis(digest: Digest): Finding[] {
  if (digest.prior) return [{ headline: sentence(digest.reason) }];
  const method = methodFinding(digest);
  if (digest.freeCoefficients) method.detail += ' The coefficients come from those free scores.';
  return digest.spread === undefined ? [method] : [spreadFinding(digest), method];
}

/** What the ranking shows, beyond its rows. */
export function findings(digest: Digest): Finding[] {
  const contextEffects = shownCoefficients(digest).slice(digest.covariateNames.length);
  return [
    ...verdict(digest),
    ...standouts(digest),
    ...driftFinding(digest),
    ...contextEffects.map((effect) => contextEffect(effect, digest.level)),
    ...anchorFinding(digest),
  ];
}

export function describeData(digest: Digest): string {
  const { itemCount, comparisonCount, leftOff, note, time, category } = digest;
  const { neverCompared } = leftOff;
  const unlisted = neverCompared > 0 ? `; ${whole(neverCompared)} more never compared` : '';
  const asOf = time === undefined ? '' : `, as of ${timeText(time)}`;
  const within = category === undefined ? '' : ` in the category ${describe(category)},`;
  const items = counted(itemCount, 'item');
  const ranked = `${items} ranked${within} from ${counted(comparisonCount, 'comparison')}${asOf}${unlisted}.`;
  return `${ranked} ${note}`.trimEnd();
}

/** For a board from `rank` that was tested, this is of the sparse fit behind the test. */
export function describeFit(digest: Digest): string {
  const { lambda, tau, spread, supportSize } = digest;
  if (spread !== undefined && !digest.goodnessOfFit)
    return `The spread is σ = ${significant(spread)}.`;
  const chosen = digest.crossValidation.length > 0 ? ' by cross-validation' : '';
  if (!hasCovariates(digest) && lambda === 0) {
    const name = digest.hasRankings ? 'Plackett–Luce' : 'Bradley–Terry';
    return `Plain ${name}, with τ = ${significant(tau)}${chosen}.`;
  }
  const support = counted(supportSize, 'item');
  return `λ = ${significant(lambda)}${chosen} leaves ${support} with an intrinsic score.`;
}

export function describeEngine({ backend, simd, dense, threads }: BackendInfo): string {
  if (backend === 'js') return 'JavaScript back end';
  return `native back end (${simd}, ${dense}, ${counted(threads, 'thread')})`;
}
