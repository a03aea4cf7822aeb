/* Where a pooled fit starts. */
import type { DatasetState } from '../../data/state.js';
import type { Point } from '../../engine/engine.js';
import { unfilled } from '../../engine/private-arrays.js';
import { periodsOf } from '../../fitted/periods.js';
import type { Chains, Posterior } from '../../fitted/posterior.js';
import { inSlices } from '../../support/control.js';
import type { Problem } from '../problem.js';
import type { Nodes } from './learning.js';

/** An earlier model, of any kind. */
export interface Earlier {
  data: DatasetState;
  posterior?: Posterior;
  /** Its scores are used where it has no posterior. */
  point: Point;
}

export interface Start {
  point: Required<Point>;
  /** The earlier model's, where it had them. */
  posterior?: Posterior;
}

/** Matched by id, period and column name. What is new starts at 0, or from the item's node before. */
export async function startFrom(
  { data, design, task }: Problem,
  { graph, time }: Nodes,
  earlier?: Earlier,
): Promise<Start> {
  const scores = unfilled(Float64Array, graph.itemCount).fill(0);
  const variances = unfilled(Float64Array, graph.itemCount).fill(0);
  const oldNames = earlier?.data.contextNames ?? [];
  const gamma = Float64Array.from(
    data.contextNames,
    (name) => earlier?.point.gamma[oldNames.indexOf(name)] ?? 0,
  );
  const point = { scores, variances, gamma };
  if (!earlier) return { point };

  const { data: old, posterior } = earlier;
  const oldScores = posterior?.scores ?? earlier.point.scores;
  const oldChains = posterior?.time?.chains;
  const oldPeriodOf = periodTranslator(time, posterior?.time);
  const before = (chains: Chains | undefined, node: number): number =>
    chains && node >= chains.last.length ? chains.previous[node - chains.last.length] : -1;
  await inSlices(
    task,
    design.compared.length,
    (40 * scores.length) / data.ids.length,
    (begin, end) => {
      for (const item of design.compared.subarray(begin, end)) {
        const match = old.ids[item] === data.ids[item] ? item : old.indexOf.get(data.ids[item]);
        if (match === undefined || old.survey.component[match] < 0) continue;
        let source = oldChains?.last[match] ?? match;
        for (
          let node = time?.chains?.last[item] ?? item;
          node >= 0;
          node = before(time?.chains, node)
        ) {
          const period = oldPeriodOf(node);
          while (oldChains && oldChains.period[source] > period && source !== match)
            source = before(oldChains, source);
          scores[node] = oldScores[source];
          variances[node] = posterior?.variances[source] ?? 0;
        }
      }
    },
  );
  return { point, posterior };
}

/** The earlier model's period in which a node begins, or the end of time if there is no telling. */
function periodTranslator(time: Nodes['time'], oldTime: Nodes['time']): (node: number) => number {
  if (!time?.chains || time.kind !== oldTime?.kind) return () => Infinity;
  const { period } = time.chains;
  if (time.period === oldTime.period) return (node) => period[node];
  const { startOf } = periodsOf(time.kind, time.period);
  const { indexOf } = periodsOf(oldTime.kind, oldTime.period);
  return (node) => indexOf(startOf(period[node]));
}
