/* Puts a model's effects together, as the engines take them. */
import { releaseArrays } from '../engine/addon.js';
import type { Hierarchy, PriorBlock } from '../engine/engine.js';
import { zeros } from '../engine/matrix.js';
import { unfilled } from '../engine/private-arrays.js';
import { fieldsOf } from '../engine/rankings.js';
import { sidesOf } from '../fitted/columns.js';
import { placed, type EffectState, type View } from '../fitted/posterior.js';
import type { Problem } from '../fitted/problem.js';
import { DEFAULT_TAU, penaltyOf } from '../fitted/ridge.js';
import type { Block, Layout, Request } from './effect.js';
import { effectNamed } from './effects.js';

export type NamedRequest = Request & { name: string };

/** A model but for the size of its variances. */
export interface Structure extends Pick<Layout, 'graph' | 'map' | 'side'> {
  /** Of parameters. */
  count: number;
  /** Their deviations are those that were given. */
  effects: EffectState[];
  view: View;
  /** Each with the index of its effect. */
  blocks: (Block & { effect: number })[];
  /** With a standard deviation for each of the blocks. */
  hierarchyAt: (deviations: number[], dispersion: number) => Hierarchy;
  /** Frees the graph, where that is not the data's own. */
  release(): void;
}

/** β has no prior, but for what keeps a separating column's coefficient finite. */
function guardOf({ design }: Problem): PriorBlock[] {
  const { ridge } = penaltyOf(design, DEFAULT_TAU * design.meanWeight);
  const columns = design.profile.separating.filter((column) => column < ridge.length);
  const rows = columns.length;
  const means = zeros(rows, ridge.length);
  columns.forEach((column, row) =>
    means.values.set([Math.sqrt(ridge[column])], row * ridge.length + column),
  );
  const none = { columns: new Uint32Array(0), values: new Float64Array(0) };
  const terms = { rows, offsets: new Uint32Array(rows + 1), ...none };
  return rows > 0 ? [{ terms, means, precision: 1 }] : [];
}

export async function structureOf(problem: Problem, requests: NamedRequest[]): Promise<Structure> {
  const { data, design, task } = problem;
  const { graph: records, members } = sidesOf(data);
  let layout: Layout = { graph: records, members, map: members, parameterCount: 0 };
  let levelCount = 0;
  const effects: EffectState[] = [];
  const view: View = {};
  for (const request of requests) {
    const { name, settings, given = {} } = request;
    const effect = effectNamed(name);
    const laid = await effect.lay(layout, request, problem);
    const known = Object.entries(given).filter(([, value]) => value !== undefined);
    const deviations = Object.fromEntries(known) as Record<string, number>;
    const {
      item = new Uint32Array(0),
      key = new Float64Array(0),
      extras = new Float64Array(0),
    } = laid;
    effects.push({ name, settings, deviations, learnt: [], item, key, extras });
    Object.assign(view, laid.view);
    layout = laid.layout;
    if (effect.isLevel) levelCount = layout.parameterCount;
  }

  const { graph, map, side, parameterCount, period } = layout;
  const owners = unfilled(Uint32Array, parameterCount);
  const blocks: Structure['blocks'] = [];
  for (const [effect, own] of placed(effects).entries()) {
    owners.set(own.item, own.first);
    const added = await effectNamed(own.name).blocks(own, problem);
    blocks.push(...added.map((block) => ({ ...block, effect })));
    await task.pace();
  }
  const sizes = { itemCount: data.ids.length, levelCount, betaCount: design.covariates.columns };
  const guard = guardOf(problem);
  return {
    graph,
    map,
    side,
    count: parameterCount,
    effects,
    view,
    blocks,
    hierarchyAt(deviations, dispersion) {
      const scaled = blocks.map(({ terms, means, opponents }, k) => {
        return { terms, means, opponents, precision: dispersion / deviations[k] ** 2 };
      });
      return { map, owners, ...sizes, blocks: [...scaled, ...guard], dispersion };
    },
    release() {
      if (period) releaseArrays(fieldsOf(graph));
    },
  };
}
