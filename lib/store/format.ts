/* The saved-model format, which docs/model-format.md specifies. */
import { endianness } from 'node:os';
import type { MissingPolicy, TimeKind } from '../data/input.js';
import type { TimeForm } from '../data/times/times.js';
import type { Period } from '../fitted/periods.js';
import type { DatasetState, Term } from '../data/state.js';
import type { Backend } from '../engine/engine.js';
import type { Counts } from '../engine/graph.js';
import { CareRankError } from '../support/errors.js';
import type { Choice, FitState } from '../fitted/fit-state.js';
import type { EffectState, Keys, Posterior } from '../fitted/posterior.js';

export interface Saved {
  data: DatasetState;
  fit: FitState;
}

export const MAGIC = 'CARERANK';
export const VERSION = 3;
/** Byte offsets in the preamble, after the magic. */
export const PREAMBLE = { version: 8, headerBytes: 12, fileBytes: 16, end: 24 } as const;
export const CHECKSUM = { algorithm: 'sha256', bytes: 32 } as const;

/** Its ids are in the text sections, as there may be millions. */
export interface StoredWarning {
  code: string;
  message: string;
  idCount?: number;
  rows?: number;
}

/** Whatever is small and is not a float: JSON has no Infinity or −0. */
export interface Header {
  items: number;
  records: number;
  clusters: number;
  labels?: number;
  components: number;
  pairs: number;
  countType: 'float32' | 'float64';
  weighted: boolean;
  textUnits: number;
  order: DatasetState['order'];
  missing: MissingPolicy;
  terms: readonly Term[];
  covariateNames: readonly string[];
  contextNames: readonly string[];
  converged: boolean;
  iterations: number;
  backend: Backend;
  crossValidationPoints: number;
  inputWarnings: StoredWarning[];
  fitWarnings: StoredWarning[];
  /** The rest came with version 2. */
  incomplete?: number;
  timeKind?: TimeKind;
  timeForm?: TimeForm;
  rankings?: RankingsHeader;
  /** In version 2 alone. */
  pooled?: Version2Pooled;
  /** The rest came with version 3. */
  posterior?: PosteriorHeader;
  choice?: Choice;
  /** Present exactly when the last context column is a margin, which has no γ. */
  slope?: number;
  sides?: SidesHeader;
}

/** What a header says of one graph, whose items may be sides. */
export type GraphHeader = Pick<Header, 'items' | 'records' | 'countType' | 'weighted' | 'rankings'>;

export interface LabelsHeader {
  count: number;
  field?: string;
}

export interface SidesHeader extends GraphHeader {
  members: number;
  categories?: LabelsHeader;
  raters?: LabelsHeader;
}

export interface RankingsHeader {
  count: number;
  entries: number;
  weighted: boolean;
}

export interface EffectHeader extends Omit<EffectState, keyof Keys> {
  parameters: number;
  extras: number;
}

export interface PosteriorHeader extends Pick<Posterior, 'dispersion' | 'view'> {
  effects: EffectHeader[];
  /** Absent where the nodes are the parameters. */
  nodes?: number;
}

export interface Version2Pooled {
  nodes: number;
  isSpreadLearnt: boolean;
  /** Present where the model speaks of a time. */
  period?: Period;
  hasChains: boolean;
}

export const SCALARS = [
  'lambda',
  'tau',
  'tolerance',
  'objective',
  'kktResidual',
  'comparisonCount',
] as const;
export const CROSS_VALIDATION_FIELDS = ['lambda', 'tau', 'heldOutLoss', 'supportSize'] as const;

export interface RankingSections {
  rankingOffsets: Uint32Array;
  rankingItems: Uint32Array;
  rankingPlaces: Uint32Array;
  rankingCount: Float64Array;
  rankingWeight: Float64Array;
  rankingCluster: Uint32Array;
  rankingTime: Float64Array;
}

export interface PosteriorSections {
  parameterItems: Uint32Array;
  parameterKeys: Float64Array;
  parameterMeans: Float64Array;
  parameterVariances: Float64Array;
  extras: Float64Array;
  nodeVariances: Float64Array;
}

/** The sections of a graph. The sides' graph has them again, each named with `sides.` in front. */
export const GRAPH_SECTIONS = [
  ...(['first', 'second', 'total', 'wins', 'squares', 'weight', 'cluster', 'context'] as const),
  ...(['time', 'rankingOffsets', 'rankingItems', 'rankingPlaces', 'rankingCount'] as const),
  ...(['rankingWeight', 'rankingCluster', 'rankingTime'] as const),
];
export type GraphSections = Pick<Sections, (typeof GRAPH_SECTIONS)[number]>;

export interface SideSections {
  memberOffsets: Uint32Array;
  members: Uint32Array;
  categories: Uint32Array;
  raters: Uint32Array;
  positions: Int8Array;
}

/** The header as it would be if the sides were the items. */
export function asSides(header: Header, sides: SidesHeader): Header {
  const { items, records, countType, weighted, rankings } = sides;
  return { ...header, items, records, countType, weighted, rankings, sides: undefined };
}

export function prefixed(graph: Record<keyof GraphSections, unknown>): object {
  return Object.fromEntries(GRAPH_SECTIONS.map((name) => [`sides.${name}`, graph[name]]));
}

/** Empty in every other version. */
export interface Version2Sections {
  pooledScalars: Float64Array;
  pooledScores: Float64Array;
  pooledVariances: Float64Array;
  nodePeriods: Float64Array;
  previous: Uint32Array;
  last: Uint32Array;
}

export interface Sections
  extends RankingSections, PosteriorSections, SideSections, Version2Sections {
  scalars: Float64Array;
  crossValidation: Float64Array;
  alpha: Float64Array;
  beta: Float64Array;
  gamma: Float64Array;
  covariates: Float64Array;
  component: Int32Array;
  itemWins: Float64Array;
  itemLosses: Float64Array;
  first: Uint32Array;
  second: Uint32Array;
  total: Counts;
  wins: Counts;
  squares: Counts;
  weight: Float64Array;
  cluster: Uint32Array;
  context: Float64Array;
  textLengths: Uint32Array;
  text: Uint16Array;
  centre: Float64Array;
  incomplete: Uint32Array;
  time: Float64Array;
}

export type Layout = {
  [Name in keyof Sections]: [
    type: { new (length: number): Sections[Name]; BYTES_PER_ELEMENT: number },
    length: number,
  ];
};

/** The type and length of each section, in the order of the file. */
export function layoutOf(header: Header, version = VERSION): Layout {
  if (endianness() !== 'LE') {
    throw new CareRankError('UNSUPPORTED_PLATFORM', 'Saved models need a little-endian machine.');
  }
  const { items, records, clusters, labels = 0, sides } = header;
  const sideLabels = (sides?.categories?.count ?? 0) + (sides?.raters?.count ?? 0);
  const covariates = header.covariateNames.length;
  const contexts = header.contextNames.length;
  const { nodes = 0, hasChains = false } = header.pooled ?? {};
  const { count: rankings = 0, entries = 0, weighted = false } = header.rankings ?? {};
  const { effects = [] } = header.posterior ?? {};
  const parameters = effects.reduce((sum, effect) => sum + effect.parameters, 0);
  const CountArray = header.countType === 'float32' ? Float32Array : Float64Array;
  const warnings = [...header.inputWarnings, ...header.fitWarnings];
  const warningIds = warnings.reduce((sum, { idCount = 0 }) => sum + idCount, 0);
  return {
    scalars: [Float64Array, SCALARS.length],
    crossValidation: [Float64Array, header.crossValidationPoints * CROSS_VALIDATION_FIELDS.length],
    alpha: [Float64Array, items],
    beta: [Float64Array, covariates],
    gamma: [Float64Array, header.slope ? contexts - 1 : contexts],
    covariates: [Float64Array, items * covariates],
    component: [Int32Array, items],
    itemWins: [Float64Array, items],
    itemLosses: [Float64Array, items],
    first: [Uint32Array, records],
    second: [Uint32Array, records],
    total: [CountArray, records],
    wins: [CountArray, records],
    squares: [CountArray, records],
    weight: [Float64Array, header.weighted ? records : 0],
    cluster: [Uint32Array, clusters > 0 ? records : 0],
    context: [Float64Array, records * contexts],
    textLengths: [Uint32Array, items + clusters + 2 * labels + sideLabels + warningIds],
    text: [Uint16Array, header.textUnits],
    centre: [Float64Array, version > 1 ? covariates : 0],
    incomplete: [Uint32Array, header.incomplete ?? 0],
    time: [Float64Array, header.timeKind ? records : 0],
    pooledScalars: [Float64Array, header.pooled ? 4 : 0],
    pooledScores: [Float64Array, nodes],
    pooledVariances: [Float64Array, nodes],
    nodePeriods: [Float64Array, hasChains ? nodes : 0],
    previous: [Uint32Array, hasChains ? nodes - items : 0],
    last: [Uint32Array, hasChains ? items : 0],
    rankingOffsets: [Uint32Array, rankings > 0 ? rankings + 1 : 0],
    rankingItems: [Uint32Array, entries],
    rankingPlaces: [Uint32Array, entries],
    rankingCount: [Float64Array, rankings],
    rankingWeight: [Float64Array, weighted ? rankings : 0],
    rankingCluster: [Uint32Array, clusters > 0 ? rankings : 0],
    rankingTime: [Float64Array, header.timeKind ? rankings : 0],
    parameterItems: [Uint32Array, parameters],
    parameterKeys: [Float64Array, parameters],
    parameterMeans: [Float64Array, parameters],
    parameterVariances: [Float64Array, parameters],
    extras: [Float64Array, effects.reduce((sum, { extras }) => sum + extras, 0)],
    nodeVariances: [Float64Array, header.posterior?.nodes ?? 0],
    memberOffsets: [Uint32Array, sides ? sides.items + 1 : 0],
    members: [Uint32Array, sides?.members ?? 0],
    categories: [Uint32Array, sides?.categories ? sides.items : 0],
    raters: [Uint32Array, sides?.raters ? sides.items : 0],
    positions: [Int8Array, sides?.raters ? sides.items : 0],
    ...(sides && prefixed(layoutOf(asSides(header, sides)))),
  };
}

export function fileBytesOf(layout: Layout, headerBytes: number): number {
  return Object.values(layout).reduce(
    (sum, [Type, length]) => sum + Type.BYTES_PER_ELEMENT * length,
    PREAMBLE.end + headerBytes + CHECKSUM.bytes,
  );
}

export function damaged(cause: string): CareRankError {
  return new CareRankError('MODEL_DAMAGED', `The saved model is damaged: ${cause}.`);
}

const PIECE_BYTES = 1 << 20;

/** The array's own memory as bytes, a millisecond of hashing at a time. */
export function* piecesOf(array: ArrayBufferView): Iterable<Uint8Array> {
  const { buffer, byteOffset, byteLength } = array;
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
  }
}
