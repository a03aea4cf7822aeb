/* The flags that choose a model. */
import type { Command } from 'commander';
import type { BestBoardOptions, FitOptions, Period } from '../index.js';
import { NAMED_PERIODS } from '../support/times.js';
import { choice, type InferenceFlags, numeric, usageError } from './flags.js';

export type FitFlags = InferenceFlags &
  Pick<FitOptions, 'lambda' | 'tau' | 'pooled' | 'spread' | 'drift' | 'period' | 'experience'> &
  Pick<BestBoardOptions, 'prior'> & { time?: string };

const isPositive = (value: number): boolean => value > 0 && value < Infinity;
const atLeastZero = numeric(
  'a finite number of at least 0',
  (value) => value === 0 || isPositive(value),
);

function parseLambda(text: string): FitOptions['lambda'] {
  if (text === 'cv' || text === 'theory') return text;
  return numeric('cv, theory, Infinity or a number of at least 0', (value) => value >= 0)(text);
}

export function parsePeriod(text: string): Period {
  const named = NAMED_PERIODS.find((name) => name === text);
  return named ?? numeric(`${NAMED_PERIODS.join(', ')} or a positive number`, isPositive)(text);
}

/** Those that shape the estimate behind `rank`. */
export function addModelFlags(command: Command): Command {
  return command
    .optionsGroup('Fit:')
    .addOption(
      choice('--prior <name>', 'what an item is taken to be like (default: the results choose)', [
        'auto',
        'field',
        'opponents',
        'mixture',
      ]),
    )
    .option(
      '--spread <x>',
      'the spread of intrinsic scores (default: learnt); without --prior it implies --pooled',
      numeric('a positive number', isPositive),
    )
    .option(
      '--drift <x>',
      'how far scores wander in a year, or in one unit of time; 0 for not at all (default: learnt)',
      atLeastZero,
    )
    .option(
      '--period <length>',
      `how long a score stays the same: ${NAMED_PERIODS.join(', ')} or a number (default: chosen)`,
      parsePeriod,
    )
    .option(
      '--experience',
      'let a score rise with the number of earlier results; it rewards playing',
    );
}

export function addFitFlags(command: Command): Command {
  return addModelFlags(command)
    .optionsGroup("The paper's estimator and the plain pooled one (as is any --method):")
    .option(
      '--lambda <x>',
      'the penalty on intrinsic scores: a number, Infinity, theory or cv (default: cv)',
      parseLambda,
    )
    .option(
      '--tau <x>',
      'the ridge penalty (default: 0.001, or cross-validated without covariates)',
      atLeastZero,
    )
    .option('--pooled', 'draw every score toward the whole field')
    .option('--no-pooled', "the paper's sparse fit, which ignores the times");
}

function firstGiven(values: object): string | undefined {
  return Object.entries(values).find(([, value]) => value !== undefined)?.[0];
}

function sparseFlag({ lambda, tau, method }: FitFlags): string | undefined {
  return firstGiven({ lambda, tau, method: method === 'auto' ? undefined : method });
}

function poolingOf({ pooled, spread, prior }: FitFlags): boolean | undefined {
  return pooled ?? (spread !== undefined && prior === undefined ? true : undefined);
}

/** Refuses, before any file is read, flags that are for another model than the one asked for. */
export function checkFitFlags(flags: FitFlags & { at?: string; activeSince?: string }): void {
  const { prior, pooled, time, drift, period, experience, at, activeSince } = flags;
  const isPooled = poolingOf(flags) ?? time !== undefined;

  const ofTime = firstGiven({ drift, period, experience, at, 'active-since': activeSince });
  if (ofTime && time === undefined)
    throw usageError(`--${ofTime} needs times: name their column with --time.`);
  if (ofTime && !isPooled) throw usageError(`--${ofTime} cannot go with --no-pooled.`);

  const ofSparse = sparseFlag(flags);
  const other = ofSparse ?? firstGiven({ [pooled ? 'pooled' : 'no-pooled']: pooled });
  if (prior !== undefined && other)
    throw usageError(`--prior and --${other} name different estimates. Give one of them.`);
  if (ofSparse && isPooled) {
    const why = poolingOf(flags)
      ? ''
      : ' Data with --time are pooled, unless --no-pooled is given.';
    throw usageError(`--${ofSparse} is not for the pooled model.${why}`);
  }
}

/** The options of `fit`, where the flags name one of its estimates. */
export function namedEstimate(flags: FitFlags): FitOptions | undefined {
  const { lambda, tau } = flags;
  const pooled = poolingOf(flags);
  return sparseFlag(flags) || pooled !== undefined ? { lambda, tau, pooled } : undefined;
}
