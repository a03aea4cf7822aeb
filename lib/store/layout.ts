/* Where a model's arrays and strings lie in its file. Saving takes each from its owner, and loading puts it there. */
import { endianness } from 'node:os';
import type { Graph, Rankings } from '../engine/graph.js';
import type { ArrayType } from '../engine/private-arrays.js';
import { CareRankError } from '../support/errors.js';
import { CROSS_VALIDATION_FIELDS, type Saved, SCALARS } from './format.js';
import type { GraphHeader, Header } from './header.js';

/** A model, with the arrays and lists that its other values are packed in. */
export interface Contents extends Saved {
  scalars: Float64Array;
  crossValidation: Float64Array;
  textLengths: Uint32Array;
  text: Uint16Array;
  labels: { ids: string[]; names: string[] };
  /** Of a pooled model in version 2 alone. */
  version2?: Record<'scalars' | 'means' | 'variances' | 'periods', Float64Array> &
    Record<'previous' | 'last', Uint32Array>;
}

type Named = Pick<Contents, 'data' | 'fit' | 'labels'>;

export interface Slot<Value> {
  owner: Record<string, Value>;
  key: string;
  length: number;
}
type Section = Slot<ArrayBufferView> & { type: ArrayType<ArrayBufferView> };

function slotOf<Owner, Value>(owner: Owner, key: keyof Owner & string, length = 0): Slot<Value> {
  return { owner: owner as Record<string, Value>, key, length };
}

/** The lists of strings, in the order of the file. */
export function listsOf(header: Header, { data, fit, labels }: Named): Slot<string[]>[] {
  const { categories, raters } = data.sides ?? {};
  const stored = [...header.inputWarnings, ...header.fitWarnings];
  const lists: (Slot<string[]> | undefined)[] = [
    slotOf(data, 'ids', header.items),
    slotOf(data, 'clusterLabels', header.clusters),
    slotOf(labels, 'ids', header.labels),
    slotOf(labels, 'names', header.labels),
    categories && slotOf(categories, 'labels', header.sides?.categories?.count),
    raters && slotOf(raters, 'labels', header.sides?.raters?.count),
    ...[...data.inputWarnings, ...fit.warnings].map(
      (warning, k): Slot<string[]> | undefined =>
        warning.ids && slotOf(warning, 'ids', stored[k].idCount),
    ),
  ];
  return lists.filter((list) => list !== undefined);
}

/** The arrays, in the order of the file, which has no room for those that a model lacks. */
export function sectionsOf(header: Header, contents: Contents, version: number): Section[] {
  if (endianness() !== 'LE') {
    throw new CareRankError('UNSUPPORTED_PLATFORM', 'Saved models need a little-endian machine.');
  }
  const sections: Section[] = [];
  function adder(type: Section['type']) {
    return <Owner>(length: number, owner: Owner, ...keys: (keyof Owner & string)[]): void => {
      for (const key of keys) sections.push({ ...slotOf(owner, key, length), type });
    };
  }
  const [floats, indexes] = [Float64Array, Uint32Array].map(adder);
  const contextCount = header.contextNames.length;

  function addKeys(length: number, owner: Graph | Rankings, weighted: boolean): void {
    if (weighted) floats(length, owner, 'weight');
    if (header.clusters > 0) indexes(length, owner, 'cluster');
  }
  function addRecords({ records, countType, weighted }: GraphHeader, graph: Graph): void {
    const counts = adder(countType === 'float32' ? Float32Array : Float64Array);
    indexes(records, graph, 'first', 'second');
    counts(records, graph, 'total', 'wins', 'squares');
    addKeys(records, graph, weighted);
    if (contextCount > 0) floats(records * contextCount, graph, 'context');
  }
  function addRankings({ rankings: sizes }: GraphHeader, { rankings }: Graph): void {
    if (!sizes || !rankings) return;
    indexes(sizes.count + 1, rankings, 'offsets');
    indexes(sizes.entries, rankings, 'items', 'places');
    floats(sizes.count, rankings, 'count');
    addKeys(sizes.count, rankings, sizes.weighted);
    if (header.timeKind) floats(sizes.count, rankings, 'time');
  }

  const { data, fit, version2 } = contents;
  const { items, pooled } = header;
  const columns = header.covariateNames.length;
  const strings = listsOf(header, contents).reduce((sum, { length }) => sum + length, 0);
  floats(SCALARS.length, contents, 'scalars');
  floats(
    header.crossValidationPoints * CROSS_VALIDATION_FIELDS.length,
    contents,
    'crossValidation',
  );
  floats(items, fit, 'alpha');
  floats(columns, fit, 'beta');
  floats(contextCount - (header.slope ? 1 : 0), fit, 'gamma');
  floats(items * columns, data.covariates, 'values');
  adder(Int32Array)(items, data.survey, 'component');
  floats(items, data.survey, 'wins', 'losses');
  addRecords(header, data.graph);
  indexes(strings, contents, 'textLengths');
  adder(Uint16Array)(header.textUnits, contents, 'text');
  if (version > 1) floats(columns, fit, 'centre');
  if (header.incomplete) indexes(header.incomplete, data, 'incomplete');
  if (header.timeKind) floats(header.records, data.graph, 'time');
  if (pooled && version2) {
    floats(4, version2, 'scalars');
    floats(pooled.nodes, version2, 'means', 'variances');
    floats(pooled.hasChains ? pooled.nodes : 0, version2, 'periods');
    indexes(pooled.hasChains ? pooled.nodes - items : 0, version2, 'previous');
    indexes(pooled.hasChains ? items : 0, version2, 'last');
  }
  addRankings(header, data.graph);
  if (header.posterior && fit.posterior) {
    const { effects: sizes, nodes } = header.posterior;
    const { effects } = fit.posterior;
    const parameters = sizes.reduce((sum, size) => sum + size.parameters, 0);
    effects.forEach((effect, k) => indexes(sizes[k].parameters, effect, 'item'));
    effects.forEach((effect, k) => floats(sizes[k].parameters, effect, 'key'));
    floats(parameters, fit.posterior, 'means', 'variances');
    effects.forEach((effect, k) => floats(sizes[k].extras, effect, 'extras'));
    if (nodes) floats(nodes, fit.posterior, 'nodeVariances');
  }
  if (header.sides && data.sides) {
    const { members, categories, raters, graph } = data.sides;
    indexes(header.sides.items + 1, members, 'offsets');
    indexes(header.sides.members, members, 'columns');
    if (categories) indexes(header.sides.items, categories, 'of');
    if (raters) indexes(header.sides.items, raters, 'of');
    if (raters) adder(Int8Array)(header.sides.items, data.sides, 'positions');
    addRecords(header.sides, graph);
    if (header.timeKind) floats(header.sides.records, graph, 'time');
    addRankings(header.sides, graph);
  }
  return sections;
}
