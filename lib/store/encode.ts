import { constants } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { SideLabels, Sides } from '../data/state.js';
import type { DatasetWarning } from '../data/warnings.js';
import type { Graph } from '../engine/graph.js';
import type { Posterior } from '../fitted/fit-state.js';
import type { Steps } from '../support/control.js';
import { checkLimit } from '../support/options.js';
import {
  CHECKSUM,
  CROSS_VALIDATION_FIELDS,
  MAGIC,
  piecesOf,
  PREAMBLE,
  type Saved,
  SCALARS,
  VERSION,
} from './format.js';
import type { GraphHeader, Header, StoredWarning } from './header.js';
import { type Contents, listsOf, sectionsOf } from './layout.js';
import { packText } from './text.js';

function graphHeader({ itemCount, total, weight, rankings }: Graph): GraphHeader {
  return {
    items: itemCount,
    records: total.length,
    countType: total.BYTES_PER_ELEMENT === 4 ? 'float32' : 'float64',
    weighted: weight !== undefined,
    rankings: rankings && {
      count: rankings.count.length,
      entries: rankings.items.length,
      weighted: rankings.weight !== undefined,
    },
  };
}

function sidesHeader({ graph, members, categories, raters }: Sides): Header['sides'] {
  const headerOf = (of?: SideLabels) => of && { count: of.labels.length, field: of.field };
  const labels = { categories: headerOf(categories), raters: headerOf(raters) };
  return { ...graphHeader(graph), members: members.columns.length, ...labels };
}

function posteriorHeader(posterior: Posterior): Header['posterior'] {
  const { effects, variances, nodeVariances, dispersion, view } = posterior;
  return {
    effects: effects.map(({ name, settings, deviations, learnt, item, extras }) => {
      return { name, settings, deviations, learnt, parameters: item.length, extras: extras.length };
    }),
    nodes: nodeVariances === variances ? undefined : nodeVariances.length,
    dispersion,
    view,
  };
}

function withoutIds({ code, message, ids, rows }: DatasetWarning): StoredWarning {
  return { code, message, idCount: ids?.length, rows };
}

/** Before the text has been counted. */
function headerOf({ data, fit }: Saved): Header {
  const { graph, survey } = data;
  return {
    ...graphHeader(graph),
    clusters: graph.clusterCount,
    labels: data.labels?.size,
    components: survey.componentCount,
    pairs: survey.pairCount,
    textUnits: 0,
    order: data.order,
    missing: data.missing,
    terms: [...data.terms],
    covariateNames: [...data.covariateNames],
    contextNames: [...data.contextNames],
    converged: fit.summary.converged,
    iterations: fit.summary.iterations,
    backend: fit.summary.backend,
    crossValidationPoints: fit.crossValidation.length,
    inputWarnings: data.inputWarnings.map(withoutIds),
    fitWarnings: fit.warnings.map(withoutIds),
    incomplete: data.incomplete?.length,
    timeKind: data.timeKind,
    timeForm: data.timeForm,
    choice: fit.choice,
    slope: fit.slope,
    posterior: fit.posterior && posteriorHeader(fit.posterior),
    sides: data.sides && sidesHeader(data.sides),
  };
}

function* contentsOf({ data, fit }: Saved, header: Header): Steps<Contents> {
  const scalars = { ...fit, ...fit.summary, ...data.survey };
  const labels = {
    ids: [...(data.labels?.keys() ?? [])],
    names: [...(data.labels?.values() ?? [])],
  };
  return {
    ...{ data, fit, labels },
    scalars: Float64Array.from(SCALARS, (name) => scalars[name]),
    crossValidation: Float64Array.from(
      fit.crossValidation.flatMap((point) => CROSS_VALIDATION_FIELDS.map((name) => point[name])),
    ),
    ...(yield* packText(listsOf(header, { data, fit, labels }))),
  };
}

function bytesIn(parts: ArrayBufferView[]): number {
  return parts.reduce((sum, part) => sum + part.byteLength, 0);
}

/** Yields the file in pieces, which are views of the model's own arrays. */
export function* encode({ data, fit }: Saved): Steps<void, Uint8Array> {
  const saved = { data: data.withMargins ?? data, fit };
  const header = headerOf(saved);
  const contents = yield* contentsOf(saved, header);
  header.textUnits = contents.text.length;
  const json = Buffer.from(JSON.stringify(header));
  const sections = sectionsOf(header, contents, VERSION).map(({ owner, key }) => owner[key]);
  const body = [json, ...sections.filter((section) => section !== undefined)];
  const preamble = Buffer.alloc(PREAMBLE.end);
  preamble.write(MAGIC, 'latin1');
  preamble.writeUInt32LE(VERSION, PREAMBLE.version);
  preamble.writeUInt32LE(json.length, PREAMBLE.headerBytes);
  preamble.writeBigUInt64LE(
    BigInt(PREAMBLE.end + bytesIn(body) + CHECKSUM.bytes),
    PREAMBLE.fileBytes,
  );
  const hash = createHash(CHECKSUM.algorithm);
  for (const part of [preamble, ...body]) {
    for (const piece of piecesOf(part)) {
      hash.update(piece);
      yield piece;
    }
  }
  yield hash.digest();
}

export function encodeModel(saved: Saved): Uint8Array {
  const pieces = [...encode(saved)].filter((piece) => piece !== undefined);
  const size = bytesIn(pieces);
  checkLimit('the bytes of a model in one array (save has none)', size, constants.MAX_LENGTH);
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}
