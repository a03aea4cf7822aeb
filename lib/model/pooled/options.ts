import { hasTeams, type DatasetState } from '../../data/state.js';
import type { EffectOptions } from '../../effects/effect.js';
import { CareRankError } from '../../support/errors.js';
import { checkChoice, checkNumber } from '../../support/options.js';
import { NAMED_PERIODS } from '../../support/times.js';

export interface PooledOptions extends Omit<EffectOptions, 'prior'> {
  /**
   * Takes α to be normal, which holds where opponents were picked from earlier results. It is the
   * default for data with times, teams, categories or raters, and `false` ignores all but teams.
   */
  pooled?: boolean;
}

export const POOLED_OPTIONS = ['pooled', 'spread', 'drift', 'period', 'experience'];

/** Beyond these, a precision would leave the range of single-precision draws. */
const SIZES = { least: 1e-9, most: 1e6 };
/** The pooled fit converges linearly, and each digit that nobody sees costs a step or two. */
const DEFAULT_TOLERANCE = 1e-4;

function refuse(message: string): never {
  throw new CareRankError('INVALID_OPTION', message);
}

export function checkPeriod(period: unknown, { timeKind }: DatasetState, option = 'period'): void {
  if (typeof period === 'string' && timeKind === 'date') checkChoice(option, period, NAMED_PERIODS);
  else {
    const expected =
      timeKind === 'date'
        ? 'a name such as "month", or a number of days'
        : 'a positive number, as the times are not dates,';
    checkNumber(option, period, expected, (width) => width > 0 && width < Infinity);
  }
}

/** The paper's estimator knows only of single items. */
export function refuseTeams({ sides }: DatasetState): void {
  if (!hasTeams(sides)) return;
  const message =
    "Teams need the pooled model. The paper's estimator and its questions, with lambda, tau, " +
    'method or pooled: false, are for results between single items.';
  throw new CareRankError('TEAMS_NEED_POOLING', message);
}

/** The settings of a pooled fit, or nothing if the fit is to be sparse. */
export function checkPooling(
  options: PooledOptions & { lambda?: unknown; tau?: unknown; tolerance?: number },
  data: DatasetState,
): (Omit<PooledOptions, 'pooled'> & { tolerance: number }) | undefined {
  const isPenalised = options.lambda !== undefined || options.tau !== undefined;
  if (isPenalised || options.pooled === false) refuseTeams(data);
  const {
    pooled = data.timeKind !== undefined || (data.sides !== undefined && !isPenalised),
    spread,
    drift,
    period,
    experience = false,
    tolerance = DEFAULT_TOLERANCE,
  } = options;
  const firstOf = (...names: (keyof typeof options)[]): string | undefined =>
    names.find((name) => options[name] !== undefined);
  checkChoice('experience', experience, [true, false]);
  const ofTime = experience ? 'experience' : firstOf('drift', 'period');
  if (ofTime && !data.timeKind) {
    throw new CareRankError('NO_TIMES', `${ofTime} needs comparisons with a time (--time).`);
  }
  if (!checkChoice('pooled', pooled, [true, false])) {
    const stray = experience ? 'experience' : firstOf('spread', 'drift', 'period');
    return stray
      ? refuse(`${stray} is for the pooled model, so it needs pooled: true (--pooled).`)
      : undefined;
  }
  const penalty = firstOf('lambda', 'tau');
  if (penalty) {
    const why = options.pooled
      ? ''
      : ' Data with times are pooled, unless pooled: false says to ignore the times.';
    refuse(`${penalty} is not for the pooled model, whose only penalty is its spread.${why}`);
  }
  const isSize = (value: number): boolean => value >= SIZES.least && value <= SIZES.most;
  const range = `a number from ${SIZES.least} to ${SIZES.most}`;
  if (spread !== undefined) checkNumber('spread', spread, range, isSize);
  if (drift !== undefined)
    checkNumber('drift', drift, `0, or ${range}`, (value) => value === 0 || isSize(value));
  if (period !== undefined) checkPeriod(period, data);
  return { spread, drift, period, experience, tolerance };
}
