/* The table of raters, and what it means, for the terminal and the report alike. */
import type { Rater, RaterFlag } from '../index.js';
import { counted } from '../support/errors.js';
import type { Column } from './columns.js';
import type { Finding } from './findings.js';
import { fixed, joinWords, whole } from './text.js';

const MEANINGS: Record<RaterFlag, string> = {
  careless: "careless (their votes bear no relation to the others')",
  contrary: 'contrary (they vote against the others)',
  'one-sided': 'one-sided (they pick one side, whatever is on it)',
  partisan: 'partisan (they are far from the others on some item)',
};

export function raterColumns(raters: readonly Rater[]): Column<Rater>[] {
  const bias: Column<Rater> = {
    title: 'Side bias',
    cell: ({ sideBias }) => (sideBias === undefined ? '' : fixed(sideBias, 2)),
  };
  return [
    { title: 'Rater', cell: ({ id }) => id, kind: 'label' },
    { title: 'Votes', cell: ({ votes }) => whole(votes) },
    { title: 'Care', cell: ({ care }) => fixed(care, 1) },
    {
      title: '95% interval',
      cell: (row) => `${fixed(row.careLower, 2)} to ${fixed(row.careUpper, 2)}`,
    },
    ...(raters.some(({ sideBias }) => sideBias !== undefined) ? [bias] : []),
    { title: 'Influence', cell: ({ influence }) => `${fixed(100 * influence, 1)}%` },
    { title: 'Flags', cell: ({ flags }) => flags.join(', '), kind: 'label' },
  ];
}

export function flaggedFinding(raters: readonly Rater[]): Finding {
  const kinds = Object.entries(MEANINGS).flatMap(([flag, meaning]) => {
    const count = raters.filter(({ flags }) => flags.includes(flag as RaterFlag)).length;
    return count > 0 ? [`${whole(count)} as ${meaning}`] : [];
  });
  const flagged = raters.filter(({ flags }) => flags.length > 0).length;
  const headline = `${flagged > 0 ? whole(flagged) : 'None'} of ${counted(raters.length, 'rater')} ${flagged > 1 ? 'are' : 'is'} flagged.`;
  if (flagged === 0) return { headline, detail: 'It takes dozens of votes to tell.' };
  return { headline, detail: `That is ${joinWords(kinds)}. The scores already allow for this.` };
}

export const RATER_TERMS: Finding = {
  headline: "Care is how closely a rater follows everyone's scores.",
  detail:
    '1 is usual, and 0 is chance. Side bias is the lean to the first side, in log-odds. ' +
    "Influence is the rater's share of the information. No vote is inverted or dropped, but careless ones count for little.",
};
