import { createHash, type Hash } from 'node:crypto';
import { types } from 'node:util';
import { withShares } from '../data/margins/shares.js';
import { LABEL_KINDS } from '../data/sides/table.js';
import type { DatasetState } from '../data/state.js';
import type { DatasetWarning } from '../data/warnings.js';
import { columnMeans } from '../fitted/problem.js';
import type { FitState } from '../fitted/fit-state.js';
import { eachIndex, type Steps } from '../support/control.js';
import { CareRankError, counted, describe } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { range } from '../support/sort.js';
import { blankContents } from './blank.js';
import {
  CHECKSUM,
  type Contents,
  CROSS_VALIDATION_FIELDS,
  damaged,
  MAGIC,
  piecesOf,
  PREAMBLE,
  type Saved,
  SCALARS,
  sectionsOf,
  VERSION,
} from './format.js';
import { type Header, parseHeader, type StoredWarning } from './header.js';
import { type Take, unpackText } from './text.js';
import { validate } from './validate.js';
import { version2Posterior } from './version-2.js';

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
  yield* eachIndex(values.length, 50, (i) => {
    indexOf.set(values[i], i);
    if (indexOf.size <= i) throw damaged(`it has the ${what} ${describe(values[i])} twice`);
  });
  return indexOf;
}

function withIds(stored: StoredWarning[], take: Take): DatasetWarning[] {
  return stored.map(({ code, message, idCount, rows }) => ({
    ...{ code, message },
    ...(idCount !== undefined && { ids: take(idCount) }),
    ...(rows !== undefined && { rows }),
  }));
}

function* labelsOf(count: number, take: Take): Steps<Map<string, string>> {
  const both = take(2 * count);
  const labels = new Map<string, string>();
  yield* eachIndex(count, 50, (i) => labels.set(both[i], both[count + i]));
  return labels;
}

function* dataOf(header: Header, { data, scalars }: Contents, take: Take): Steps<DatasetState> {
  const { order, terms, missing, covariateNames, contextNames, timeKind, timeForm } = header;
  const ids = take(header.items);
  const clusterLabels = take(header.clusters);
  yield* indexesOf('cluster', clusterLabels);
  const labels = header.labels === undefined ? undefined : yield* labelsOf(header.labels, take);
  for (const kind of LABEL_KINDS) {
    const own = data.sides?.[kind];
    if (own) own.labels = take(header.sides?.[kind]?.count ?? 0);
  }
  data.survey.comparisonCount = named(SCALARS, scalars).comparisonCount;
  return {
    ...data,
    ...{ ids, order, terms, missing, covariateNames, contextNames, clusterLabels },
    ...(labels && { labels }),
    ...(timeKind && { timeKind, timeForm }),
    indexOf: yield* indexesOf('id', ids),
    inputWarnings: withIds(header.inputWarnings, take),
  };
}

function* fitOf(header: Header, contents: Contents, take: Take): Steps<FitState> {
  const { converged, iterations, backend, items, pooled, slope, choice } = header;
  const { fit, scalars, crossValidation, version2 } = contents;
  const { lambda, tau, tolerance, objective, kktResidual } = named(SCALARS, scalars);
  return {
    ...(pooled && version2 && { posterior: yield* version2Posterior(items, pooled, version2) }),
    ...{ ...fit, lambda, tau, tolerance },
    summary: { converged, iterations, objective, kktResidual, backend },
    crossValidation: Array.from({ length: header.crossValidationPoints }, (_, row) =>
      named(CROSS_VALIDATION_FIELDS, crossValidation, row),
    ),
    warnings: withIds(header.fitWarnings, take),
    ...(slope && { slope }),
    ...(choice && { choice }),
  };
}

/** Yields buffers for the caller to fill with the next bytes of a file of `size` bytes. */
export function* decode(size: number): Steps<Saved, Uint8Array> {
  const hash = createHash(CHECKSUM.algorithm);
  const preamble = yield* fill(Buffer.alloc(Math.min(size, PREAMBLE.end)), hash);
  const { version, headerBytes } = checkPreamble(preamble, size);
  const header = parseHeader(yield* fill(new Uint8Array(headerBytes), hash));
  const sectionBytes = size - PREAMBLE.end - headerBytes - CHECKSUM.bytes;
  const contents = blankContents(header, version, sectionBytes);
  for (const section of sectionsOf(contents)) yield* fill(section, hash);
  const checksum = yield* fill(new Uint8Array(CHECKSUM.bytes));
  if (!hash.digest().equals(checksum)) throw damaged('its checksum does not match');

  const take = yield* unpackText(contents);
  const data = yield* dataOf(header, contents, take);
  const fit = yield* fitOf(header, contents, take);
  // Version 1 measured scores from the mean of all items, whether they were compared or not.
  if (version === 1) fit.centre = columnMeans(data.covariates, range(header.items));
  yield* validate({ data, fit });
  return { data: yield* withShares(data), fit };
}

/** The result shares no memory with `source`. */
export function decodeModel(source: Uint8Array | ArrayBuffer): Saved {
  if (!types.isUint8Array(source) && !types.isAnyArrayBuffer(source)) {
    throw invalidOption('bytes', 'a Uint8Array or an ArrayBuffer', source);
  }
  // A detached buffer has no length, and cannot be viewed.
  const bytes = types.isUint8Array(source)
    ? source
    : new Uint8Array(source.byteLength ? source : []);
  const steps = decode(bytes.length);
  for (let at = 0; ;) {
    const step = steps.next();
    if (step.done) return step.value;
    step.value?.set(bytes.subarray(at, at + step.value.length));
    at += step.value?.length ?? 0;
  }
}
