/* The records of a saved model: between its items, and between its sides where it has those. */
import { LABEL_KINDS } from '../data/sides/table.js';
import { type DatasetState, type SideLabels, type Sides, sizeOf } from '../data/state.js';
import type { Graph } from '../engine/graph.js';
import { sliced, type Steps } from '../support/control.js';
import { LIMITS } from '../support/limits.js';
import { asSides, damaged, GRAPH_SECTIONS, prefixed } from './format.js';
import type * as Format from './format.js';
import { rankingSections, rankingsHeader, rankingsOf } from './rankings.js';
import type { TextReader } from './text.js';

export function graphHeader(graph: Graph): Format.GraphHeader {
  return {
    items: graph.itemCount,
    records: graph.first.length,
    countType: graph.total.BYTES_PER_ELEMENT === 4 ? 'float32' : 'float64',
    weighted: graph.weight !== undefined,
    rankings: graph.rankings && rankingsHeader(graph.rankings),
  };
}

export function graphSections(graph: Graph): Format.GraphSections {
  const { first, second, total, wins, squares } = graph;
  const none = new Float64Array();
  const { weight = none, cluster = new Uint32Array(), context = none, time = none } = graph;
  const records = { first, second, total, wins, squares, weight, cluster, context, time };
  return { ...records, ...rankingSections(graph.rankings) };
}

export function graphOf(header: Format.Header, sections: Format.GraphSections): Graph {
  const { first, second, total, wins, squares, weight, cluster, context } = sections;
  const clusterCount = header.clusters;
  const contextCount = header.contextNames.length;
  return {
    ...{ itemCount: header.items, first, second, total, wins, squares, clusterCount, contextCount },
    ...(header.weighted && { weight }),
    ...(clusterCount > 0 && { cluster }),
    ...(contextCount > 0 && { context }),
    ...(header.timeKind && { time: sections.time }),
    ...(header.rankings && { rankings: rankingsOf(header, sections) }),
  };
}

export function sidesHeader({ graph, members, categories, raters }: Sides): Format.SidesHeader {
  const headerOf = (of?: SideLabels) => of && { count: of.labels.length, field: of.field };
  const labels = { categories: headerOf(categories), raters: headerOf(raters) };
  return { ...graphHeader(graph), members: members.columns.length, ...labels };
}

export function sideSections(sides: Sides): Partial<Format.SideSections> {
  return {
    memberOffsets: sides.members.offsets,
    members: sides.members.columns,
    categories: sides.categories?.of,
    raters: sides.raters?.of,
    positions: sides.positions,
    ...prefixed(graphSections(sides.graph)),
  };
}

export function* sidesOf(
  header: Format.Header,
  own: Format.SidesHeader,
  sections: Format.Sections,
  text: TextReader,
): Steps<Sides> {
  const { memberOffsets: offsets, members: columns, positions } = sections;
  const ofGraph = GRAPH_SECTIONS.map((name) => [name, sections[`sides.${name}` as typeof name]]);
  const sides: Sides = {
    graph: graphOf(asSides(header, own), Object.fromEntries(ofGraph) as Format.GraphSections),
    members: { rows: own.items, offsets, columns, values: new Float64Array(own.members).fill(1) },
    ...(own.raters && { positions }),
  };
  for (const kind of LABEL_KINDS) {
    if (!own[kind]) continue;
    const { count, field } = own[kind];
    sides[kind] = { labels: yield* text.take(count), of: sections[kind], field };
  }
  return sides;
}

/** Checks who is on each side, and returns each side's component. */
export function* checkSides({ survey }: DatasetState, sides: Sides): Steps<Int32Array> {
  const { members, positions } = sides;
  const { rows, offsets, columns } = members;
  if (offsets[0] !== 0 || offsets[rows] !== columns.length) {
    throw damaged('its sides do not span their members');
  }
  const labelled = LABEL_KINDS.flatMap((kind) => sides[kind] ?? []);
  if (labelled.some(({ labels }) => labels.some((label, k) => k > 0 && label <= labels[k - 1]))) {
    throw damaged('its categories or raters are out of order');
  }
  const component = new Int32Array(rows);
  yield* sliced(rows, 60, (begin, end) => {
    for (let side = begin; side < end; side++) {
      const size = sizeOf(members, side);
      component[side] = survey.component[columns[offsets[side]]];
      let isSound = size >= 1 && size <= LIMITS.teamSize && Math.abs(positions?.[side] ?? 0) <= 1;
      isSound &&= labelled.every(({ labels, of }) => of[side] < labels.length);
      for (let at = offsets[side]; isSound && at < offsets[side + 1]; at++) {
        isSound = survey.component[columns[at]] === component[side];
        isSound &&= at === offsets[side] || columns[at] > columns[at - 1];
      }
      if (!isSound) throw damaged(`side ${side} has impossible members or labels`);
    }
  });
  return component;
}
