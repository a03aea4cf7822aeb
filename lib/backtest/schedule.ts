/* Deals games to stretches. Those from 0 up are forecast, each from all the stretches before it. */
import type { DatasetState } from '../data/state.js';
import { toTime } from '../data/times/times.js';
import type { Graph } from '../engine/graph.js';
import { deal } from '../engine/passes/dealing.js';
import { periodsOf, type Period } from '../fitted/periods.js';
import { timeOf, type Game } from '../model/forecast/games.js';
import { checkPeriod } from '../model/pooled/options.js';
import { CareRankError } from '../support/errors.js';
import { hash, hashSeed, PURPOSE } from '../support/hash.js';

/** Held out at random; or by default, the share of the games that come last. */
const TESTED = 0.2;
const DEFAULT_STRETCHES = 10;
/** Games without times that are not held out are in this many stretches, for Elo to be tuned on. */
const EARLIER_STRETCHES = 8;

export interface Schedule {
  /** Undefined without times. */
  from?: number;
  every?: Period;
  /** All the games of a ranking are dealt alike. */
  deal(game: Pick<Game, 'record' | 'outcome' | 'count'>): { stretch: number; count: number }[];
}

function atRandom(graph: Graph, seed: number): Schedule {
  return {
    deal({ record, outcome, count }) {
      const result = record < graph.first.length ? Math.round(2 * outcome) : 0;
      const key = hash(hash(hashSeed(seed, PURPOSE.dealing), record), result);
      const held = deal(key, count, 0, 1 / TESTED);
      const earlier = { stretch: -1 - ((key >>> 0) % EARLIER_STRETCHES), count: count - held };
      return [earlier, { stretch: 0, count: held }].filter((share) => share.count > 0);
    },
  };
}

export function scheduleOf(
  data: DatasetState,
  graph: Graph,
  options: { from?: unknown; every?: Period; seed: number },
): Schedule {
  const kind = data.timeKind;
  if (!kind) {
    if (options.from === undefined && options.every === undefined)
      return atRandom(graph, options.seed);
    throw new CareRankError('NO_TIMES', 'from and every need comparisons with a time (--time).');
  }
  if (options.every !== undefined) checkPeriod(options.every, data, 'every');
  const times = Float64Array.from([...(graph.time ?? []), ...(graph.rankings?.time ?? [])]).sort();
  const late = times[Math.floor((1 - TESTED) * times.length)];
  const usual = late > times[0] ? late : (times.find((time) => time > late) ?? late);
  const from = options.from === undefined ? usual : toTime(options.from, kind, 'from');

  const unit = periodsOf(kind, 1).startOf(1);
  const width = ((times.at(-1) as number) - from) / unit / DEFAULT_STRETCHES;
  const isWhole = kind === 'date' || times.every(Number.isInteger);
  const { every = isWhole ? Math.floor(width) + 1 : width || 1 } = options;
  const { indexOf } = periodsOf(kind, every);
  function stretchOf(time: number): number {
    if (typeof every === 'number') return indexOf(time - from);
    const stretch = indexOf(time) - indexOf(from);
    return time < from ? Math.min(-1, stretch) : stretch;
  }
  return {
    from,
    every,
    deal: ({ record, count }) => [{ stretch: stretchOf(timeOf(graph, record) as number), count }],
  };
}
