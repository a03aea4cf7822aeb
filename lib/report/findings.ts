import type { BackendInfo } from '../engine/select.js';
import type { Coefficient, Inferred, Method } from '../inference/results.js';
import { counted } from '../support/errors.js';
import { type Digest, hasCovariates, nameOf } from './digest.js';
import { winChance } from './scale.js';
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

const STANDOUTS_NAMED = 5;

const METHOD_WORDS: Record<Method, string> = {
  debiased: 'debiased, which corrects the sparse fit',
  refit: 'refit, which fits the selected items again, unpenalised',
  full: 'full, which gives every item a free score',
  pooled: 'from the pooled model’s posterior',
};

function verdict(digest: Digest): Finding {
  const { reject, pValue } = digest.goodnessOfFit;
  const p = pValueClause(pValue);
  if (!hasCovariates(digest)) {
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

function standouts(digest: Digest): Finding[] {
  const count = digest.standouts.length;
  if (count === 0) return [];
  const side = (sign: number, words: string): string[] => {
    const items = digest.standouts.filter((item) => Math.sign(item.debiased) === sign);
    const names = items.slice(0, STANDOUTS_NAMED).map((item) => shorten(nameOf(item), 40));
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
  intervals: Pick<Digest, 'level' | 'simultaneous' | 'scale'>,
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
export function findings(digest: Digest): Finding[] {
  const contextEffects = digest.coefficients.slice(digest.covariateNames.length);
  return [
    verdict(digest),
    ...standouts(digest),
    ...contextEffects.map((effect) => contextEffect(effect, digest.level)),
    intervalFinding(digest),
    methodFinding(digest),
  ];
}

export function describeData({ leaderboard, comparisonCount, unlistedCount }: Digest): string {
  const unlisted = unlistedCount > 0 ? `; ${whole(unlistedCount)} more never compared` : '';
  const items = counted(leaderboard.length, 'item');
  return `${items} ranked from ${counted(comparisonCount, 'comparison')}${unlisted}.`;
}

export function describeFit(digest: Digest): string {
  const { lambda, tau, supportSize } = digest;
  const chosen = digest.crossValidation.length > 0 ? ' by cross-validation' : '';
  if (!hasCovariates(digest) && lambda === 0) {
    return `Plain Bradley–Terry, with τ = ${significant(tau)}${chosen}.`;
  }
  const support = counted(supportSize, 'item');
  return `λ = ${significant(lambda)}${chosen} leaves ${support} with an intrinsic score.`;
}

export function describeEngine({ backend, simd, dense, threads }: BackendInfo): string {
  if (backend === 'js') return 'JavaScript back end';
  return `native back end (${simd}, ${dense}, ${counted(threads, 'thread')})`;
}
