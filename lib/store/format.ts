/* The saved-model format, which docs/model-format.md specifies. */
import { endianness } from 'node:os';
import type { DatasetState } from '../data/state.js';
import type { Graph } from '../engine/graph.js';
import type { FitState } from '../fitted/fit-state.js';
import type { Posterior } from '../fitted/posterior.js';
import { CareRankError } from '../support/errors.js';

export interface Saved {
  data: DatasetState;
  fit: FitState;
}

export const MAGIC = 'CARERANK';
export const VERSION = 3;
/** Byte offsets in the preamble, after the magic. */
export const PREAMBLE = { version: 8, headerBytes: 12, fileBytes: 16, end: 24 } as const;
export const CHECKSUM = { algorithm: 'sha256', bytes: 32 } as const;

export const SCALARS = [
  'lambda',
  'tau',
  'tolerance',
  'objective',
  'kktResidual',
  'comparisonCount',
] as const;
export const CROSS_VALIDATION_FIELDS = ['lambda', 'tau', 'heldOutLoss', 'supportSize'] as const;

/** Whatever a file holds in arrays: the model's own, and those that its other values are packed in. */
export interface Contents {
  data: Pick<DatasetState, 'covariates' | 'survey' | 'graph' | 'incomplete' | 'sides'>;
  fit: Pick<FitState, 'alpha' | 'beta' | 'gamma' | 'centre' | 'posterior'>;
  scalars: Float64Array;
  crossValidation: Float64Array;
  textLengths: Uint32Array;
  text: Uint16Array;
  /** Of a pooled model in version 2 alone. Its keys are in the order of the file. */
  version2?: Record<'scalars' | 'means' | 'variances' | 'periods', Float64Array> &
    Record<'previous' | 'last', Uint32Array>;
}

type Sections = (ArrayBufferView | undefined)[];

function recordSections(graph: Graph): Sections {
  const { first, second, total, wins, squares, weight, cluster, context } = graph;
  return [first, second, total, wins, squares, weight, cluster, context];
}

function rankingSections({ rankings }: Graph): Sections {
  const { offsets, items, places, count, weight, cluster, time } = rankings ?? {};
  return [offsets, items, places, count, weight, cluster, time];
}

function posteriorSections({ effects, means, variances, nodeVariances }: Posterior): Sections {
  return [
    ...effects.map(({ item }) => item),
    ...effects.map(({ key }) => key),
    ...[means, variances],
    ...effects.map(({ extras }) => extras),
    nodeVariances === variances ? undefined : nodeVariances,
  ];
}

/** In the order of the file, which has no room for those that a model lacks. */
export function sectionsOf({ data, fit, ...packed }: Contents): ArrayBufferView[] {
  if (endianness() !== 'LE') {
    throw new CareRankError('UNSUPPORTED_PLATFORM', 'Saved models need a little-endian machine.');
  }
  const { graph, survey, sides } = data;
  const sections: Sections = [
    ...[packed.scalars, packed.crossValidation, fit.alpha, fit.beta, fit.gamma],
    ...[data.covariates.values, survey.component, survey.wins, survey.losses],
    ...recordSections(graph),
    ...[packed.textLengths, packed.text, fit.centre, data.incomplete, graph.time],
    ...Object.values<ArrayBufferView>(packed.version2 ?? {}),
    ...rankingSections(graph),
    ...(fit.posterior ? posteriorSections(fit.posterior) : []),
  ];
  if (sides) {
    const { members, categories, raters, positions, graph: met } = sides;
    sections.push(members.offsets, members.columns, categories?.of, raters?.of, positions);
    sections.push(...recordSections(met), met.time, ...rankingSections(met));
  }
  return sections.filter((section) => section !== undefined);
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
