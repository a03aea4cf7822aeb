/* Puts a model's effects together, as the engines take them. */
import { releaseArrays } from '../engine/addon.js';
import type { Hierarchy, PriorBlock } from '../engine/engine.js';
import { rowOf, zeros } from '../engine/matrix.js';
import { unfilled } from '../engine/private-arrays.js';
import { fieldsOf } from '../engine/rankings.js';
import { sidesOf } from '../fitted/columns.js';
import { placed, type EffectState, type View } from '../fitted/fit-state.js';
import type { Problem } from '../fitted/problem.js';
import { DEFAULT_TAU, penaltyOf } from '../fitted/ridge.js';
import { range } from '../support/sort.js';
import type { Layout, Request, Search } from './effect.js';
import { effectNamed } from './effects.js';

export type NamedRequest = Request & { name: string };

/** A block whose standard deviation is to be learnt. It stands in its effect's `deviations`. */
export interface BlockSearch extends Search {
  effect: EffectState;
  name: string;
  block: number;
  rows: number;
}

/** A model's effects, laid over its records. */
export interface Structure extends Pick<Layout, 'graph' | 'map' | 'side'> {
  /** Of parameters. */
  count: number;
  effects: EffectState[];
  view: View;
  searches: BlockSearch[];
  /** At the effects' deviations of the moment. */
  hierarchyAt(dispersion: number): Hierarchy;
  /** Frees the graph, where that is not the data's own. */
  release(): void;
}

/** β has no prior, but for what keeps a separating column's coefficient finite. */
function guardOf({ design }: Problem): PriorBlock[] {
  const { ridge } = penaltyOf(design, DEFAULT_TAU * design.meanWeight);
  const columns = design.profile.separating.filter((column) => column < ridge.length);
  const rows = columns.length;
  const means = zeros(rows, ridge.length);
  for (const [row, column] of columns.entries())
    rowOf(means, row)[column] = Math.sqrt(ridge[column]);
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
    const { layout: next, view: own, ...keys } = await effect.lay(layout, request, problem);
    const known = Object.entries(given).filter(([, value]) => value !== undefined);
    const deviations = Object.fromEntries(known) as Record<string, number>;
    const none = { item: range(0), key: new Float64Array(0), extras: new Float64Array(0) };
    effects.push({ name, settings, deviations, learnt: [], ...none, ...keys });
    Object.assign(view, own);
    layout = next;
    if (effect.isLevel) levelCount = layout.parameterCount;
  }

  const { graph, map, side, parameterCount: count, period } = layout;
  const owners = unfilled(Uint32Array, count);
  const blocks: ((dispersion: number) => PriorBlock)[] = [];
  const searches: BlockSearch[] = [];
  for (const effect of placed(effects)) {
    owners.set(effect.item, effect.first);
    const added = await effectNamed(effect.name).blocks(effect, problem);
    for (const { name, deviation, ...prior } of added) {
      if (typeof deviation === 'number') effect.deviations[name] ??= deviation;
      else if (effect.deviations[name] === undefined) {
        searches.push({ ...deviation, effect, name, block: blocks.length, rows: prior.terms.rows });
        effect.deviations[name] = deviation.start;
        effect.learnt.push(name);
      }
      blocks.push((dispersion) => ({
        ...prior,
        precision: dispersion / effect.deviations[name] ** 2,
      }));
    }
    await task.pace();
  }
  const sizes = { itemCount: data.ids.length, levelCount, betaCount: design.covariates.columns };
  const guard = guardOf(problem);
  const hierarchyAt = (dispersion: number): Hierarchy => {
    const scaled = blocks.map((blockAt) => blockAt(dispersion));
    return { map, owners, ...sizes, blocks: [...scaled, ...guard], dispersion };
  };
  const release = (): void => period && releaseArrays(fieldsOf(graph));
  return { graph, map, side, count, effects, view, searches, hierarchyAt, release };
}
