/* Brings what earlier versions of the file hold to what this one does. */
import { columnMeans } from '../fitted/design.js';
import type { EffectState, Posterior } from '../fitted/posterior.js';
import { sliced, type Steps } from '../support/control.js';
import { range } from '../support/sort.js';
import { damaged, type Header, type Sections, type Version2Pooled } from './format.js';

/** Version 1 measured scores from the mean of all items, whether they were compared or not. */
export function fromVersion1({ items, covariateNames }: Header, sections: Sections): Sections {
  const covariates = { rows: items, columns: covariateNames.length, values: sections.covariates };
  return { ...sections, centre: columnMeans(covariates, range(items)) };
}

/** Version 2 had the field prior and drift alone, and linked each later node to the one before it. */
export function* version2Posterior(
  { items }: Header,
  { period, hasChains, isSpreadLearnt, nodes }: Version2Pooled,
  sections: Sections,
): Steps<Posterior> {
  const { pooledScores: means, pooledVariances: variances, nodePeriods, previous } = sections;
  const [spread, dispersion, drift, time] = sections.pooledScalars;
  if (nodes > items && !(hasChains && period))
    throw damaged('some of its scores belong to no item');
  const owners = range(nodes);
  yield* sliced(previous.length, 10, (begin, end) => {
    for (let link = begin; link < end; link++) {
      if (previous[link] >= items + link) throw damaged('its periods are out of order');
      owners[items + link] = owners[previous[link]];
    }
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
    key: nodePeriods.subarray(items),
    extras: hasChains ? nodePeriods.subarray(0, items) : new Float64Array(items),
  };
  return { ...shared, effects: [levels, steps], view: { time } };
}
