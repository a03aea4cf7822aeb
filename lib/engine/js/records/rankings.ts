/* Rankings as records, and with other counts. */
import type { Control } from '../../../support/control.js';
import type { Graph, Rankings } from '../../graph.js';
import { forLinks, forEachRanking, isWeighted, weightOf } from '../../rankings.js';
import { allocateGraph } from './graph-data.js';

/** A record for each of the graph's links. They have no order, clusters, times or squares. */
export async function withLinks(graph: Graph, control: Control): Promise<Graph> {
  const { rankings } = graph;
  if (!rankings) return graph;
  const size = graph.first.length;
  const shape = {
    ...graph,
    clusterCount: 0,
    weighted: isWeighted(graph),
    wide: true,
    timed: false,
  };
  const links = allocateGraph(shape, size + rankings.items.length - rankings.count.length);
  links.context?.set(graph.context ?? []);
  let next = 0;
  await forLinks(graph, 8, control, (part, begin, end) => {
    links.weight?.fill(1, next, next + end - begin);
    for (const name of ['first', 'second', 'total', 'wins', 'weight'] as const) {
      links[name]?.set(part[name]?.subarray(begin, end) ?? [], next);
    }
    next += end - begin;
  });
  return links;
}

/** The rankings with other counts, less those whose count is then 0. No times or clusters. */
export async function recounted(
  rankings: Rankings,
  counts: Float64Array,
  control: Control,
): Promise<Rankings | undefined> {
  const { offsets } = rankings;
  let size = 0;
  let entries = 0;
  await forEachRanking(rankings, 1, control, (ranking) => {
    if (counts[ranking] === 0) return;
    size++;
    entries += offsets[ranking + 1] - offsets[ranking];
  });
  if (size === 0) return undefined;
  const kept: Rankings = {
    offsets: new Uint32Array(size + 1),
    items: new Uint32Array(entries),
    places: new Uint32Array(entries),
    count: new Float64Array(size),
    ...(rankings.weight && { weight: new Float64Array(size) }),
  };
  let next = 0;
  await forEachRanking(rankings, 4, control, (ranking) => {
    if (counts[ranking] === 0) return;
    let at = kept.offsets[next];
    for (let entry = offsets[ranking]; entry < offsets[ranking + 1]; entry++, at++) {
      kept.items[at] = rankings.items[entry];
      kept.places[at] = rankings.places[entry];
    }
    kept.count[next] = counts[ranking];
    if (kept.weight) kept.weight[next] = weightOf(rankings, ranking);
    next++;
    kept.offsets[next] = at;
  });
  return kept;
}
