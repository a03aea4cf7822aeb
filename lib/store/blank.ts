/* The arrays that a header speaks of, for the rest of the file to fill. */
import type { Sides } from '../data/state.js';
import type { Graph, Rankings } from '../engine/graph.js';
import type { ArrayType } from '../engine/private-arrays.js';
import type { Posterior } from '../fitted/posterior.js';
import { type Contents, CROSS_VALIDATION_FIELDS, damaged, SCALARS } from './format.js';
import type { GraphHeader, Header } from './header.js';

type Allocate = <Values>(type: ArrayType<Values>, length: number) => Values;

/** What records and rankings both may have. */
function blankKeys(header: Header, weighted: boolean, length: number, take: Allocate) {
  return {
    ...(weighted && { weight: take(Float64Array, length) }),
    ...(header.clusters > 0 && { cluster: take(Uint32Array, length) }),
    ...(header.timeKind && { time: take(Float64Array, length) }),
  };
}

function blankGraph(header: Header, own: GraphHeader, take: Allocate): Graph {
  const { records } = own;
  const contextCount = header.contextNames.length;
  const Counts: ArrayType<Graph['total']> =
    own.countType === 'float32' ? Float32Array : Float64Array;
  const rankings: Rankings | undefined = own.rankings && {
    offsets: take(Uint32Array, own.rankings.count + 1),
    items: take(Uint32Array, own.rankings.entries),
    places: take(Uint32Array, own.rankings.entries),
    count: take(Float64Array, own.rankings.count),
    ...blankKeys(header, own.rankings.weighted, own.rankings.count, take),
  };
  return {
    ...{ itemCount: own.items, clusterCount: header.clusters, contextCount },
    first: take(Uint32Array, records),
    second: take(Uint32Array, records),
    total: take(Counts, records),
    wins: take(Counts, records),
    squares: take(Counts, records),
    ...blankKeys(header, own.weighted, records, take),
    ...(contextCount > 0 && { context: take(Float64Array, records * contextCount) }),
    ...(rankings && { rankings }),
  };
}

function blankSides(header: Header, own: NonNullable<Header['sides']>, take: Allocate): Sides {
  const { items: rows, categories, raters } = own;
  const offsets = take(Uint32Array, rows + 1);
  const columns = take(Uint32Array, own.members);
  const labelled = (field?: string) => ({ labels: [], of: take(Uint32Array, rows), field });
  return {
    graph: blankGraph(header, own, take),
    members: { rows, offsets, columns, values: new Float64Array(columns.length).fill(1) },
    ...(categories && { categories: labelled(categories.field) }),
    ...(raters && { raters: labelled(raters.field), positions: take(Int8Array, rows) }),
  };
}

function blankPosterior(own: NonNullable<Header['posterior']>, take: Allocate): Posterior {
  const effects = own.effects.map(({ parameters, extras, ...state }) => ({
    ...state,
    item: take(Uint32Array, parameters),
    key: take(Float64Array, parameters),
    extras: take(Float64Array, extras),
  }));
  const parameters = effects.reduce((sum, { item }) => sum + item.length, 0);
  const means = take(Float64Array, parameters);
  const variances = take(Float64Array, parameters);
  const nodeVariances = own.nodes === undefined ? variances : take(Float64Array, own.nodes);
  return { effects, means, variances, nodeVariances, dispersion: own.dispersion, view: own.view };
}

function countStrings(header: Header): number {
  const { items, clusters, labels = 0, sides } = header;
  const sideLabels = (sides?.categories?.count ?? 0) + (sides?.raters?.count ?? 0);
  const warnings = [...header.inputWarnings, ...header.fitWarnings];
  const warningIds = warnings.reduce((sum, { idCount = 0 }) => sum + idCount, 0);
  return items + clusters + 2 * labels + sideLabels + warningIds;
}

/** Allocates no more than the `bytes` that the file has for its sections. */
export function blankContents(header: Header, version: number, bytes: number): Contents {
  const misfit = 'the sizes in its header do not add up to its length';
  let left = bytes;
  const take: Allocate = (type, length) => {
    left -= type.BYTES_PER_ELEMENT * length;
    if (left < 0) throw damaged(misfit);
    return new type(length);
  };
  const floats = (length: number): Float64Array => take(Float64Array, length);
  const { items, incomplete, sides, posterior, pooled } = header;
  const columns = header.covariateNames.length;
  const survey = {
    component: take(Int32Array, items),
    componentCount: header.components,
    wins: floats(items),
    losses: floats(items),
    comparisonCount: 0,
    pairCount: header.pairs,
  };
  const contents = {
    data: {
      covariates: { rows: items, columns, values: floats(items * columns) },
      survey,
      graph: blankGraph(header, header, take),
      ...(incomplete && { incomplete: take(Uint32Array, incomplete) }),
      ...(sides && { sides: blankSides(header, sides, take) }),
    },
    fit: {
      alpha: floats(items),
      beta: floats(columns),
      gamma: floats(header.contextNames.length - (header.slope ? 1 : 0)),
      centre: floats(version > 1 ? columns : 0),
      ...(posterior && { posterior: blankPosterior(posterior, take) }),
    },
    scalars: floats(SCALARS.length),
    crossValidation: floats(header.crossValidationPoints * CROSS_VALIDATION_FIELDS.length),
    textLengths: take(Uint32Array, countStrings(header)),
    text: take(Uint16Array, header.textUnits),
    version2: pooled && {
      scalars: floats(4),
      means: floats(pooled.nodes),
      variances: floats(pooled.nodes),
      periods: floats(pooled.hasChains ? pooled.nodes : 0),
      previous: take(Uint32Array, pooled.hasChains ? pooled.nodes - items : 0),
      last: take(Uint32Array, pooled.hasChains ? items : 0),
    },
  };
  if (left > 0) throw damaged(misfit);
  return contents;
}
