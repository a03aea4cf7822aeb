import { createHash, type Hash } from 'node:crypto';
import { withShares } from '../data/margins/shares.js';
import type { DatasetState } from '../data/state.js';
import type { DatasetWarning } from '../data/warnings.js';
import { sliced, type Steps } from '../support/control.js';
import { CareRankError, counted, describe, type Warning } from '../support/errors.js';
import type { FitState } from '../fitted/fit-state.js';
import {
  CHECKSUM,
  CROSS_VALIDATION_FIELDS,
  damaged,
  fileBytesOf,
  layoutOf,
  MAGIC,
  piecesOf,
  PREAMBLE,
  SCALARS,
  VERSION,
  type Header,
  type Saved,
  type Sections,
  type StoredWarning,
} from './format.js';
import { fromVersion1, version2Posterior } from './earlier-versions.js';
import { parseHeader } from './header.js';
import { posteriorOf } from './posterior.js';
import { graphOf, sidesOf } from './graphs.js';
import { TextReader } from './text.js';
import { validate } from './validate.js';

export function truncated(size: number): CareRankError {
  return new CareRankError(
    'MODEL_TRUNCATED',
    `The saved model is cut short: it ends after ${counted(size, 'byte')}.`,
  );
}

function* fill<Target extends ArrayBufferView>(
  target: Target,
  hash?: Hash,
): Steps<Target, Uint8Array> {
  for (const piece of piecesOf(target)) {
    yield piece;
    hash?.update(piece);
  }
  return target;
}

function checkPreamble(preamble: Buffer, size: number): { version: number; headerBytes: number } {
  if (size === 0 || !MAGIC.startsWith(preamble.toString('latin1', 0, MAGIC.length))) {
    const found = size === 0 ? 'is empty' : `does not begin with ${MAGIC}`;
    throw new CareRankError('NOT_A_MODEL', `This is not a saved care-rank model: it ${found}.`);
  }
  if (size < PREAMBLE.end) throw truncated(size);
  const version = preamble.readUInt32LE(PREAMBLE.version);
  if (version > VERSION) {
    throw new CareRankError(
      'MODEL_TOO_NEW',
      `The saved model is in format version ${version}, and this care-rank reads up to version ` +
        `${VERSION}. Upgrade care-rank to open it.`,
    );
  }
  if (version === 0) throw damaged('its format version is 0');
  const stated = Number(preamble.readBigUInt64LE(PREAMBLE.fileBytes));
  if (size < stated) throw truncated(size);
  if (size > stated) throw damaged(`it has ${counted(size - stated, 'byte')} after its end`);
  const headerBytes = preamble.readUInt32LE(PREAMBLE.headerBytes);
  if (PREAMBLE.end + headerBytes > size) throw damaged('its header runs past its end');
  return { version, headerBytes };
}

/** Allocates nothing that the file's size does not account for. */
function* readSections(size: number): Steps<{ header: Header; sections: Sections }, Uint8Array> {
  const hash = createHash(CHECKSUM.algorithm);
  const preamble = yield* fill(Buffer.alloc(Math.min(size, PREAMBLE.end)), hash);
  const { version, headerBytes } = checkPreamble(preamble, size);
  const header = parseHeader(yield* fill(new Uint8Array(headerBytes), hash));
  const layout = layoutOf(header, version);
  if (fileBytesOf(layout, headerBytes) !== size) {
    throw damaged('the sizes in its header do not add up to its length');
  }
  const sections: Record<string, ArrayBufferView> = {};
  for (const [name, [Type, length]] of Object.entries(layout)) {
    sections[name] = yield* fill(new Type(length), hash);
  }
  const checksum = yield* fill(new Uint8Array(CHECKSUM.bytes));
  if (!hash.digest().equals(checksum)) throw damaged('its checksum does not match');
  const read = sections as unknown as Sections;
  return { header, sections: version === 1 ? fromVersion1(header, read) : read };
}

function named<Name extends string>(
  names: readonly Name[],
  values: Float64Array,
  row = 0,
): Record<Name, number> {
  const entries = names.map((name, i) => [name, values[row * names.length + i]]);
  return Object.fromEntries(entries) as Record<Name, number>;
}

function* indexesOf(what: string, values: string[]): Steps<Map<string, number>> {
  const indexOf = new Map<string, number>();
  yield* sliced(values.length, 50, (begin, end) => {
    for (let i = begin; i < end; i++) {
      indexOf.set(values[i], i);
      if (indexOf.size <= i) throw damaged(`it has the ${what} ${describe(values[i])} twice`);
    }
  });
  return indexOf;
}

function* withIds(stored: StoredWarning[], text: TextReader): Steps<Warning[]> {
  const warnings: DatasetWarning[] = [];
  for (const { code, message, idCount, rows } of stored) {
    const ids = idCount === undefined ? undefined : yield* text.take(idCount);
    warnings.push({ code, message, ...(ids && { ids }), ...(rows !== undefined && { rows }) });
  }
  return warnings;
}

function* labelsOf(count: number, text: TextReader): Steps<Map<string, string>> {
  const ids = yield* text.take(count);
  const names = yield* text.take(count);
  const labels = new Map<string, string>();
  yield* sliced(count, 50, (begin, end) => {
    for (let i = begin; i < end; i++) labels.set(ids[i], names[i]);
  });
  return labels;
}

function* dataOf(header: Header, sections: Sections, text: TextReader): Steps<DatasetState> {
  const { order, terms, missing, covariateNames, contextNames } = header;
  const ids = yield* text.take(header.items);
  const clusterLabels = yield* text.take(header.clusters);
  yield* indexesOf('cluster', clusterLabels);
  return {
    ...{ ids, order, terms, missing, covariateNames, contextNames, clusterLabels },
    ...(header.labels !== undefined && { labels: yield* labelsOf(header.labels, text) }),
    ...(header.incomplete && { incomplete: sections.incomplete }),
    ...(header.timeKind && { timeKind: header.timeKind, timeForm: header.timeForm }),
    indexOf: yield* indexesOf('id', ids),
    covariates: { rows: header.items, columns: covariateNames.length, values: sections.covariates },
    graph: graphOf(header, sections),
    ...(header.sides && { sides: yield* sidesOf(header, header.sides, sections, text) }),
    survey: {
      component: sections.component,
      componentCount: header.components,
      wins: sections.itemWins,
      losses: sections.itemLosses,
      comparisonCount: named(SCALARS, sections.scalars).comparisonCount,
      pairCount: header.pairs,
    },
    inputWarnings: yield* withIds(header.inputWarnings, text),
  };
}

function* fitOf(header: Header, sections: Sections, text: TextReader): Steps<FitState> {
  const { alpha, beta, centre, gamma } = sections;
  const { converged, iterations, backend } = header;
  const { lambda, tau, tolerance, objective, kktResidual } = named(SCALARS, sections.scalars);
  return {
    ...{ alpha, beta, centre, gamma, lambda, tau, tolerance },
    summary: { converged, iterations, objective, kktResidual, backend },
    crossValidation: Array.from({ length: header.crossValidationPoints }, (_, row) =>
      named(CROSS_VALIDATION_FIELDS, sections.crossValidation, row),
    ),
    warnings: yield* withIds(header.fitWarnings, text),
    ...(header.pooled && { posterior: yield* version2Posterior(header, header.pooled, sections) }),
    ...(header.slope && { slope: header.slope }),
    ...(header.choice && { choice: header.choice }),
    ...(header.posterior && { posterior: posteriorOf(header.posterior, sections) }),
  };
}

/** Yields buffers for the caller to fill with the next bytes of a file of `size` bytes. */
export function* decode(size: number): Steps<Saved, Uint8Array> {
  const { header, sections } = yield* readSections(size);
  const text = new TextReader(sections);
  const data = yield* dataOf(header, sections, text);
  const fit = yield* fitOf(header, sections, text);
  text.finish();
  yield* validate({ data, fit });
  return { data: yield* withShares(data), fit };
}
