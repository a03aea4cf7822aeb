/* The pooled model's part of a saved model. */
import { LATEST_DATE } from '../data/times/times.js';
import type { Posterior } from '../fitted/posterior.js';
import { sliced, type Steps } from '../support/control.js';
import {
  damaged,
  POOLED_SCALARS,
  type Header,
  type PooledHeader,
  type Sections,
} from './format.js';

/** No fit comes near this; within it, precisions and their squares stay finite. */
const LARGEST = 1e100;

type PooledSections = Pick<
  Sections,
  'pooledScalars' | 'nodeScores' | 'nodeVariances' | 'nodePeriods' | 'previous' | 'last'
>;

export function pooledHeader({ scores, isSpreadLearnt, time }: Posterior): PooledHeader {
  return {
    nodes: scores.length,
    isSpreadLearnt,
    period: time?.period,
    hasChains: time?.chains !== undefined,
  };
}

export function pooledSections(posterior: Posterior | undefined): PooledSections {
  const none = new Float64Array();
  const {
    period = none,
    previous = new Uint32Array(),
    last = new Uint32Array(),
  } = posterior?.time?.chains ?? {};
  const scalars = posterior && { drift: 0, asOf: 0, ...posterior, ...posterior.time };
  return {
    pooledScalars: scalars ? Float64Array.from(POOLED_SCALARS, (name) => scalars[name]) : none,
    nodeScores: posterior?.scores ?? none,
    nodeVariances: posterior?.variances ?? none,
    nodePeriods: period,
    previous,
    last,
  };
}

/** Every chain must lead from an item's last node, back in time, to the item's own. */
function* checkChains({ nodePeriods: period, previous, last }: PooledSections): Steps {
  let visited = 0;
  yield* sliced(last.length, 32 * (period.length / last.length), (begin, end) => {
    for (let item = begin; item < end; item++) {
      let node = last[item];
      for (; node >= last.length && node < period.length; visited++) {
        const before = previous[node - last.length];
        if (!(before < node && period[before] < period[node] && Number.isSafeInteger(period[node])))
          break;
        node = before;
      }
      if (node !== item || !Number.isSafeInteger(period[node]))
        throw damaged(`the periods of item ${item} are out of order`);
    }
  });
  if (visited !== previous.length) throw damaged('some of its scores belong to no item');
}

export function* posteriorOf(
  { items, timeKind: kind }: Header,
  pooled: PooledHeader,
  sections: PooledSections,
): Steps<Posterior> {
  const { nodeScores: scores, nodeVariances: variances, nodePeriods, previous, last } = sections;
  const { isSpreadLearnt, period, hasChains } = pooled;
  const [spread, dispersion, drift, asOf] = sections.pooledScalars;
  const isSize = (value: number): boolean => value > 1 / LARGEST && value < LARGEST;
  const hasTime =
    kind !== undefined && (typeof period === 'number' || (period !== undefined && kind === 'date'));
  const isSound =
    isSize(spread) &&
    isSize(dispersion) &&
    Math.abs(asOf) <= (kind === 'date' ? LATEST_DATE : Number.MAX_VALUE) &&
    (period === undefined || hasTime) &&
    (pooled.nodes === items ? drift >= 0 && drift < LARGEST : hasChains && isSize(drift)) &&
    (hasTime || !hasChains);
  if (!isSound) throw damaged('its spread, drift or period is out of range');
  yield* sliced(scores.length, 32, (begin, end) => {
    for (let node = begin; node < end; node++) {
      if (Math.abs(scores[node]) < LARGEST && variances[node] >= 0 && variances[node] < LARGEST)
        continue;
      throw damaged(`its pooled score ${node} is out of range`);
    }
  });
  if (hasChains) yield* checkChains(sections);
  const chains = hasChains ? { period: nodePeriods, previous, last } : undefined;
  const time = kind && period !== undefined ? { kind, period, drift, asOf, chains } : undefined;
  return { spread, isSpreadLearnt, dispersion, scores, variances, time };
}
