/* The pooled model's part of a saved model: its effects, whatever they are. */
import type { DatasetState } from '../data/state.js';
import { effectNamed } from '../effects/effects.js';
import { SHARED } from '../engine/engine.js';
import { placed, type Posterior } from '../fitted/posterior.js';
import { sliced, type Steps } from '../support/control.js';
import { damaged, type PosteriorHeader, type PosteriorSections } from './format.js';

/** No fit comes near this; within it, precisions and their squares stay finite. */
const LARGEST = 1e100;

export function posteriorHeader(posterior: Posterior): PosteriorHeader {
  const { effects, variances, nodeVariances, dispersion, view } = posterior;
  return {
    effects: effects.map(({ name, settings, deviations, learnt, item, extras }) => {
      return { name, settings, deviations, learnt, parameters: item.length, extras: extras.length };
    }),
    nodes: nodeVariances === variances ? undefined : nodeVariances.length,
    dispersion,
    view,
  };
}

function joined<Values extends Uint32Array | Float64Array>(
  Type: new (length: number) => Values,
  parts: Values[],
): Values {
  const whole = new Type(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function posteriorSections(posterior: Posterior | undefined): PosteriorSections {
  const none = new Float64Array();
  const { effects = [], means = none, variances = none, nodeVariances = none } = posterior ?? {};
  return {
    parameterItems: joined(
      Uint32Array,
      effects.map(({ item }) => item),
    ),
    parameterKeys: joined(
      Float64Array,
      effects.map(({ key }) => key),
    ),
    parameterMeans: means,
    parameterVariances: variances,
    extras: joined(
      Float64Array,
      effects.map(({ extras }) => extras),
    ),
    nodeVariances: nodeVariances === variances ? none : nodeVariances,
  };
}

export function posteriorOf(header: PosteriorHeader, sections: PosteriorSections): Posterior {
  const { parameterMeans: means, parameterVariances: variances } = sections;
  const next = { parameter: 0, extra: 0 };
  const effects = header.effects.map(({ parameters, extras, ...state }) => {
    const { parameter, extra } = next;
    next.parameter += parameters;
    next.extra += extras;
    return {
      ...state,
      item: sections.parameterItems.subarray(parameter, next.parameter),
      key: sections.parameterKeys.subarray(parameter, next.parameter),
      extras: sections.extras.subarray(extra, next.extra),
    };
  });
  const nodeVariances = header.nodes === undefined ? variances : sections.nodeVariances;
  return {
    effects,
    means,
    variances,
    nodeVariances,
    dispersion: header.dispersion,
    view: header.view,
  };
}

function* checkAll(
  values: ArrayLike<number>,
  what: string,
  holds: (value: number) => boolean,
): Steps {
  yield* sliced(values.length, 10, (begin, end) => {
    for (let k = begin; k < end; k++) {
      if (!holds(values[k])) throw damaged(`its ${what} ${k} is out of range`);
    }
  });
}

export function* checkPosterior(data: DatasetState, posterior: Posterior): Steps {
  const { effects, means, variances, nodeVariances, dispersion, view } = posterior;
  const isSize = (value: number): boolean => value > 1 / LARGEST && value < LARGEST;
  const isModest = (value: number): boolean => Math.abs(value) < LARGEST;
  const isVariance = (value: number): boolean => value >= 0 && value < LARGEST;
  const [levels] = effects;
  const hasLevels = levels.item.length === data.ids.length && effectNamed(levels.name).isLevel;
  if (!hasLevels || !isSize(levels.deviations.spread) || !isSize(dispersion)) {
    throw damaged('its levels, spread or dispersion are out of range');
  }
  if (
    view.category !== undefined &&
    !data.sides?.categories?.labels.includes(view.category as string)
  )
    throw damaged('it speaks of a category that it does not have');
  yield* checkAll(means, 'pooled score', isModest);
  yield* checkAll(variances, 'pooled variance', isVariance);
  yield* checkAll(nodeVariances, "node's variance", isVariance);
  for (const own of placed(effects)) {
    const { name, item, key, extras, deviations } = own;
    const effect = effectNamed(name);
    const isOwner = (owner: number): boolean => owner < data.ids.length || owner === SHARED;
    yield* checkAll(item, `${name} effect's item`, isOwner);
    yield* checkAll(key, `${name} effect's key`, isModest);
    yield* checkAll(extras, `${name} effect's value`, isModest);
    yield* checkAll(Object.values(deviations), `${name} effect's deviation`, isVariance);
    const fault = effect.fault ? yield* effect.fault(own, view, data) : undefined;
    if (fault) throw damaged(fault);
  }
}
