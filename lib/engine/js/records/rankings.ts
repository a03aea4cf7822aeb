/* Rankings as records, and with other counts. */
import type { Control } from '../../../support/control.js';
import type { Graph, Rankings } from '../../graph.js';
import { forEachLink, forEachRanking, isWeighted, weightOf } from '../../rankings.js';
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
  await forEachLink(graph, 20, control, (first, second, _won, lost, record) => {
    const isPair = record < size;
    links.first[next] = first;
    links.second[next] = second;
    links.total[next] = isPair ? graph.total[record] : rankings.count[record - size];
    links.wins[next] = isPair ? graph.wins[record] : links.total[next] * (lost ? 0.5 : 1);
    const weight = isPair ? graph.weight?.[record] : rankings.weight?.[record - size];
    if (links.weight) links.weight[next] = weight ?? 1;
    next++;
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
