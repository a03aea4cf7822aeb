import { createHash, type Hash } from 'node:crypto';
import { types } from 'node:util';
import { withShares } from '../data/margins/shares.js';
import type { DatasetWarning } from '../data/warnings.js';
import { columnMeans } from '../fitted/problem.js';
import { eachIndex, type Steps } from '../support/control.js';
import { CareRankError, counted, describe } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { range } from '../support/sort.js';
import {
  CHECKSUM,
  CROSS_VALIDATION_FIELDS,
  damaged,
  MAGIC,
  piecesOf,
  PREAMBLE,
  type Saved,
  SCALARS,
  VERSION,
} from './format.js';
import { type GraphHeader, type Header, parseHeader, type StoredWarning } from './header.js';
import { type Contents, listsOf, sectionsOf } from './layout.js';
import { unpackText } from './text.js';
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

function* indexesOf(what: string, values: readonly string[]): Steps<Map<string, number>> {
  const indexOf = new Map<string, number>();
  yield* eachIndex(values.length, 50, (i) => {
    indexOf.set(values[i], i);
    if (indexOf.size <= i) throw damaged(`it has the ${what} ${describe(values[i])} twice`);
  });
  return indexOf;
}

function blankWarning({ code, message, idCount, rows }: StoredWarning): DatasetWarning {
  const ids = idCount !== undefined && { ids: [] };
  return { code, message, ...ids, ...(rows !== undefined && { rows }) };
}

/** All that the header says of a model. The rest of the file fills it in. */
function blankContents(header: Header): Contents {
  const { order, terms, missing, covariateNames, contextNames, timeKind, timeForm } = header;
  const { slope, choice, sides, posterior } = header;
  const graphOf = ({ items, rankings }: GraphHeader) => ({
    ...{ itemCount: items, clusterCount: header.clusters, contextCount: contextNames.length },
    ...(rankings && { rankings: {} }),
  });
  const data = {
    ...{ order, terms, missing, covariateNames, contextNames },
    ...(timeKind && { timeKind, timeForm }),
    covariates: { rows: header.items, columns: covariateNames.length },
    survey: { componentCount: header.components, pairCount: header.pairs },
    graph: graphOf(header),
    sides: sides && {
      graph: graphOf(sides),
      members: { rows: sides.items },
      ...(sides.categories && { categories: { field: sides.categories.field } }),
      ...(sides.raters && { raters: { field: sides.raters.field } }),
    },
    inputWarnings: header.inputWarnings.map(blankWarning),
  };
  const effects = posterior?.effects.map(({ parameters, extras, ...state }) => state);
  const fit = {
    ...{ slope, choice },
    warnings: header.fitWarnings.map(blankWarning),
    posterior: posterior && { effects, dispersion: posterior.dispersion, view: posterior.view },
  };
  return { data, fit, labels: {}, version2: header.pooled && {} } as unknown as Contents;
}

/** Gives the model what the file packs, or leaves to be worked out. */
function* unpack(header: Header, contents: Contents): Steps {
  const { data, fit, labels, version2 } = contents;
  yield* unpackText(contents, listsOf(header, contents));
  yield* indexesOf('cluster', data.clusterLabels);
  Object.assign(data, { indexOf: yield* indexesOf('id', data.ids) });
  const byId = new Map<string, string>();
  yield* eachIndex(labels.ids.length, 50, (i) => byId.set(labels.ids[i], labels.names[i]));
  if (header.labels !== undefined) data.labels = byId;
  if (header.sides && data.sides)
    data.sides.members.values = new Float64Array(header.sides.members).fill(1);

  const { comparisonCount, objective, kktResidual, ...settings } = named(SCALARS, contents.scalars);
  data.survey.comparisonCount = comparisonCount;
  Object.assign(fit, settings);
  const { converged, iterations, backend } = header;
  fit.summary = { converged, iterations, objective, kktResidual, backend };
  fit.crossValidation = Array.from({ length: header.crossValidationPoints }, (_, row) =>
    named(CROSS_VALIDATION_FIELDS, contents.crossValidation, row),
  );
  if (header.pooled && version2)
    fit.posterior ??= yield* version2Posterior(header.items, header.pooled, version2);
  if (fit.posterior) fit.posterior.nodeVariances ??= fit.posterior.variances;
}

/** Yields buffers for the caller to fill with the next bytes of a file of `size` bytes. */
export function* decode(size: number): Steps<Saved, Uint8Array> {
  const hash = createHash(CHECKSUM.algorithm);
  const preamble = yield* fill(Buffer.alloc(Math.min(size, PREAMBLE.end)), hash);
  const { version, headerBytes } = checkPreamble(preamble, size);
  const header = parseHeader(yield* fill(new Uint8Array(headerBytes), hash));
  const contents = blankContents(header);
  const sections = sectionsOf(header, contents, version);
  const bytes = sections.reduce(
    (sum, { type, length }) => sum + type.BYTES_PER_ELEMENT * length,
    0,
  );
  if (PREAMBLE.end + headerBytes + bytes + CHECKSUM.bytes !== size)
    throw damaged('the sizes in its header do not add up to its length');
  for (const { owner, key, type, length } of sections)
    owner[key] = yield* fill(new type(length), hash);
  const checksum = yield* fill(new Uint8Array(CHECKSUM.bytes));
  if (!hash.digest().equals(checksum)) throw damaged('its checksum does not match');

  yield* unpack(header, contents);
  const { data, fit } = contents;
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
