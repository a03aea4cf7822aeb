/* The flags that choose a model, and the fit that they ask for. */
import { type Command, Option } from 'commander';
import { NAMED_PERIODS, type Period } from '../fitted/periods.js';
import { type Dataset, fit, type FitOptions, type Model } from '../index.js';
import { type InferenceFlags, numeric, runOptions, usageError } from './flags.js';
import type { Terminal } from './terminal.js';

export type FitFlags = InferenceFlags &
  Pick<FitOptions, 'lambda' | 'tau' | 'pooled' | 'spread' | 'drift' | 'period'> & { time?: string };

const isPositive = (value: number): boolean => value > 0 && value < Infinity;
const atLeastZero = numeric(
  'a finite number of at least 0',
  (value) => value === 0 || isPositive(value),
);

function parseLambda(text: string): FitOptions['lambda'] {
  if (text === 'cv' || text === 'theory') return text;
  return numeric('cv, theory, Infinity or a number of at least 0', (value) => value >= 0)(text);
}

function parsePeriod(text: string): Period {
  const named = NAMED_PERIODS.find((name) => name === text);
  return named ?? numeric(`${NAMED_PERIODS.join(', ')} or a positive number`, isPositive)(text);
}

export function addFitFlags(command: Command): Command {
  return command
    .optionsGroup('Fit:')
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
    .option('--pooled', 'for opponents picked from earlier results (default with --time)')
    .option('--no-pooled', 'do not pool, and so ignore the times')
    .addOption(
      new Option('--spread <x>', 'pool, with this spread of intrinsic scores (default: learnt)')
        .argParser(numeric('a positive number', isPositive))
        .implies({ pooled: true }),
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
    );
}

/** Refuses, before any file is read, flags that are for another model than the one asked for. */
export function checkFitFlags(flags: FitFlags & { at?: string; activeSince?: string }): void {
  const { lambda, tau, method, time, drift, period, at, activeSince } = flags;
  const firstGiven = (values: object): string | undefined =>
    Object.entries(values).find(([, value]) => value !== undefined)?.[0];
  const isPooled = flags.pooled ?? time !== undefined;

  const ofTime = firstGiven({ drift, period, at, 'active-since': activeSince });
  if (ofTime && time === undefined)
    throw usageError(`--${ofTime} needs times: name their column with --time.`);
  if (ofTime && !isPooled) throw usageError(`--${ofTime} cannot go with --no-pooled.`);

  const ofSparse = firstGiven({ lambda, tau, method: method === 'auto' ? undefined : method });
  if (ofSparse && isPooled) {
    const why = flags.pooled ? '' : ' Data with --time are pooled, unless --no-pooled is given.';
    throw usageError(`--${ofSparse} is not for the pooled model.${why}`);
  }
}

export async function fitModel(
  dataset: Dataset,
  flags: FitFlags,
  terminal: Terminal,
): Promise<Model> {
  const { lambda, tau, pooled, spread, drift, period, seed } = flags;
  const settings = { lambda, tau, pooled, spread, drift, period, seed };
  const model = await fit(dataset, { ...settings, ...runOptions(flags, terminal) });
  terminal.warn(model.warnings);
  return model;
}
