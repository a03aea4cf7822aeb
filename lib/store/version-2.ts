import type { EffectState, Posterior } from '../fitted/fit-state.js';
import { eachIndex, type Steps } from '../support/control.js';
import { range } from '../support/sort.js';
import { damaged } from './format.js';
import type { Header } from './header.js';
import type { Contents } from './layout.js';

/** Version 2 had the field prior and drift alone, and linked each later node to the one before it. */
export function* version2Posterior(
  items: number,
  { period, hasChains, isSpreadLearnt, nodes }: NonNullable<Header['pooled']>,
  { scalars, means, variances, periods, previous }: NonNullable<Contents['version2']>,
): Steps<Posterior> {
  const [spread, dispersion, drift, time] = scalars;
  if (nodes > items && !(hasChains && period))
    throw damaged('some of its scores belong to no item');
  const owners = range(nodes);
  yield* eachIndex(previous.length, 10, (link) => {
    if (previous[link] >= items + link) throw damaged('its periods are out of order');
    owners[items + link] = owners[previous[link]];
  });
  const levels: EffectState = {
    name: 'field',
    settings: {},
    deviations: { spread },
    learnt: isSpreadLearnt ? ['spread'] : [],
    item: owners.subarray(0, items),
    key: new Float64Array(items),
    extras: new Float64Array(0),
  };
  const shared = { means, variances, nodeVariances: variances, dispersion };
  if (period === undefined) return { ...shared, effects: [levels], view: {} };
  const steps: EffectState = {
    name: 'drift',
    settings: { period, isOff: !hasChains },
    deviations: { drift },
    learnt: [],
    item: owners.subarray(items),
    key: periods.subarray(items),
    extras: hasChains ? periods.subarray(0, items) : new Float64Array(items),
  };
  return { ...shared, effects: [levels, steps], view: { time } };
}
