import type { BackendInfo } from '../engine/select.js';
import type { Coefficient, Inferred, Method } from '../model/results.js';
import { counted } from '../support/errors.js';
import { type Analysis, hasCovariates, nameOf } from './analysis.js';
import { gapText, scaleFor, winChance } from './scale.js';
import {
  fixed,
  joinWords,
  percent,
  pValueClause,
  sentence,
  shorten,
  significant,
  whole,
} from './text.js';

/** One conclusion in plain words. The headline can be read alone. */
export interface Finding {
  headline: string;
  detail: string;
}

const STANDOUTS_NAMED = 4;

const METHOD_WORDS: Record<Method, string> = {
  debiased: "debiased, which corrects the sparse fit for its penalty's pull",
  refit: 'refit, which fits the selected intrinsic scores again without the penalty',
  full: 'full, which gives every item a free score',
};

function verdict(analysis: Analysis): Finding {
  const { reject, pValue } = analysis.goodnessOfFit;
  const p = pValueClause(pValue);
  if (!hasCovariates(analysis)) {
    const detail = `No covariates were given, so the test is of whether all items are equal (${p}).`;
    const headline = reject
      ? 'The items differ in strength.'
      : 'The results do not show that the items differ.';
    return { headline, detail };
  }
  return reject
    ? {
        headline: 'The covariates alone do not explain the ranking.',
        detail: `Some items win or lose more than their covariates and chance account for (${p}).`,
      }
    : {
        headline: 'The covariates are enough to explain the ranking.',
        detail: `No item clearly departs from them (${p}), though more comparisons might find one.`,
      };
}

function standouts(analysis: Analysis): Finding[] {
  const count = analysis.standouts.length;
  if (count === 0) return [];
  const side = (sign: number, words: string): string[] => {
    const items = analysis.standouts.filter((item) => Math.sign(item.debiased) === sign);
    const names = items
      .slice(0, STANDOUTS_NAMED)
      .map(
        (item) => `${shorten(nameOf(item), 40)} (${gapText(scaleFor(analysis), item.debiased)})`,
      );
    return items.length > 0 ? [`${words}: ${joinWords(names, items.length)}.`] : [];
  };
  return [
    {
      headline: `${counted(count, 'item')} ${count === 1 ? 'stands' : 'stand'} out from the covariates.`,
      detail: [...side(1, 'Stronger than predicted'), ...side(-1, 'Weaker')].join(' '),
    },
  ];
}

function contextEffect({ name, estimate, lower, upper }: Coefficient, level: number): Finding {
  const [chance, least, most] = [estimate, lower, upper].map(
    (gap) => `${fixed(100 * winChance(gap), 1)}%`,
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

export function intervalFinding(
  intervals: Pick<Analysis, 'level' | 'simultaneous' | 'scale'>,
): Finding {
  const confidence = `${percent(intervals.level)} confidence`;
  const meaning = intervals.simultaneous
    ? `With ${confidence}, every item's true rank is in its interval, all at once.`
    : `Each holds its own item's true rank with ${confidence}; in a long list a few will miss.`;
  const caveat =
    intervals.scale === 'separable' ? ' At this size they may be a little wider than need be.' : '';
  return {
    headline: `Rank intervals are ${intervals.simultaneous ? 'simultaneous' : 'marginal'}.`,
    detail: meaning + caveat,
  };
}

/** What the ranking shows and how it was reached. The first is the goodness-of-fit verdict. */
export function findings(analysis: Analysis): Finding[] {
  const contextEffects = analysis.coefficients.slice(analysis.covariateNames.length);
  return [
    verdict(analysis),
    ...standouts(analysis),
    ...contextEffects.map((effect) => contextEffect(effect, analysis.level)),
    intervalFinding(analysis),
    methodFinding(analysis),
  ];
}

export function describeData({ leaderboard, comparisonCount, unlistedCount }: Analysis): string {
  const unlisted = unlistedCount > 0 ? `; ${whole(unlistedCount)} more never compared` : '';
  const items = counted(leaderboard.length, 'item');
  return `${items} ranked from ${counted(comparisonCount, 'comparison')}${unlisted}.`;
}

export function describeFit(analysis: Analysis): string {
  const { lambda, tau, supportSize } = analysis;
  const chosen = analysis.crossValidation.length > 0 ? ' by cross-validation' : '';
  if (!hasCovariates(analysis) && lambda === 0) {
    return `Plain Bradley–Terry, with τ = ${significant(tau)}${chosen}.`;
  }
  const support = counted(supportSize, 'item');
  return `λ = ${significant(lambda)}${chosen} leaves ${support} with an intrinsic score.`;
}

export function describeEngine({ backend, simd, dense, threads }: BackendInfo): string {
  if (backend === 'js') return 'JavaScript back end';
  return `native back end (${simd}, ${dense}, ${counted(threads, 'thread')})`;
}
