/* The two kinds of rank interval, named and explained for a reader with no statistics. */
import type { Digest } from './digest.js';
import type { Finding } from './findings.js';
import { scaleFor } from './scale.js';
import { percent } from './text.js';

type Intervals = Pick<Digest, 'simultaneous'> & { elo?: boolean };

export function intervalTitles(
  intervals: Intervals,
): Record<'likely' | 'cautious' | 'score', string> {
  return {
    likely: 'Likely rank',
    cautious: intervals.simultaneous ? 'Cautious rank' : 'Marginal rank',
    score: `Likely ${intervals.elo ? scaleFor(intervals).name : 'score'}`,
  };
}

/** The likely rank's promise, then the other's. */
export function promises(
  intervals: Intervals & Pick<Digest, 'level' | 'scale' | 'prior' | 'spread'>,
): Finding[] {
  const titles = intervalTitles(intervals);
  const level = percent(intervals.level);
  const caveat =
    intervals.scale === 'separable' ? ' At this size they may be a little wider than need be.' : '';
  const isSparse = intervals.prior === undefined && intervals.spread === undefined;
  const apart = isSparse
    ? ' Both come from scores that are drawn together, and so may not hold the fitted ones.'
    : '';
  const likely = {
    headline: `${titles.likely}: right for most items.`,
    detail:
      `About ${level} of items truly rank within their range, so expect a few misses; ` +
      `the same goes for "${titles.score}".${apart}`,
  };
  const simultaneous = {
    headline: `${titles.cautious}: right for all items at once.`,
    detail: `You can be ${level} sure that not one item truly ranks outside its range.`,
  };
  const marginal = {
    headline: `${titles.cautious}: right for any one item.`,
    detail: `For an item chosen beforehand, however unusual, you can be ${level} sure that it truly ranks within its range.`,
  };
  const { headline, detail } = intervals.simultaneous ? simultaneous : marginal;
  return [likely, { headline, detail: detail + caveat }];
}
