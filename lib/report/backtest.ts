/* A backtest's table and what it means, for the terminal and the report alike. */
import type { Backtest, Baseline } from '../index.js';
import { counted } from '../support/errors.js';
import type { Column } from './columns.js';
import type { Finding } from './findings.js';
import { fixed, joinWords, timeText } from './text.js';

/** The model's own row has no gap. */
export type Contestant = Omit<Baseline, 'behindBy' | 'standardError'> & Partial<Baseline>;

export const BACKTEST_COLUMNS: Column<Contestant>[] = [
  { title: 'Forecasts', cell: ({ name }) => name, kind: 'label' },
  { title: 'Log loss', cell: ({ logLoss }) => fixed(logLoss, 4) },
  { title: 'Right', cell: ({ accuracy }) => `${fixed(100 * accuracy, 1)}%` },
  {
    title: 'Behind by',
    cell: ({ behindBy, standardError = 0 }) =>
      behindBy === undefined ? '' : `${fixed(behindBy, 4)} ± ${fixed(standardError, 4)}`,
  },
];

export function contestantsOf({ logLoss, accuracy, baselines }: Backtest): Contestant[] {
  return [{ name: 'as given', logLoss, accuracy }, ...baselines];
}

export function describeSchedule({ count, from, every }: Backtest): string {
  if (from === undefined)
    return `A random fifth of the results was forecast: ${counted(count, 'game')}.`;
  const unit = from instanceof Date ? 'day' : 'unit';
  const stretch = typeof every === 'number' ? counted(every, unit) : every;
  return `${counted(count, 'game')} from ${timeText(from)} on, forecast by a new fit every ${stretch}.`;
}

const VERDICTS = { 'Clearly worse': 1, 'Clearly better': -1, 'Too close to call': 0 };

function verdictOn(baselines: Baseline[]): Finding {
  const sideOf = ({ behindBy, standardError }: Baseline): number =>
    Math.abs(behindBy) > 2 * standardError ? Math.sign(behindBy) : 0;
  const clauses = Object.entries(VERDICTS).flatMap(([words, side]) => {
    const names = baselines.filter((one) => sideOf(one) === side).map(({ name }) => name);
    return names.length > 0 ? [`${words}: ${joinWords(names)}.`] : [];
  });
  return { headline: clauses.join(' '), detail: 'A gap is clear beyond twice its standard error.' };
}

export function backtestFindings({ threeWayLogLoss: threeWay, baselines }: Backtest): Finding[] {
  const withTies = threeWay ? ` Over a win, a tie and a loss it is ${fixed(threeWay, 4)}.` : '';
  const detail =
    `A coin scores 0.6931, with a tie as half a win.${withTies} ` +
    'Elo sees the same games, with its step tuned on the earlier ones.';
  return [verdictOn(baselines), { headline: 'A lower log loss is better.', detail }];
}
