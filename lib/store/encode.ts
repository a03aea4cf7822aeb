import { createHash } from 'node:crypto';
import type { DatasetWarning } from '../data/warnings.js';
import type { Steps } from '../support/control.js';
import {
  CHECKSUM,
  CROSS_VALIDATION_FIELDS,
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
import { posteriorHeader, posteriorSections } from './posterior.js';
import { graphHeader, graphSections, sideSections, sidesHeader } from './graphs.js';
import { packText } from './text.js';

function withoutIds({ code, message, ids, rows }: DatasetWarning): StoredWarning {
  return { code, message, idCount: ids?.length, rows };
}

function headerOf({ data, fit }: Saved, textUnits: number): Header {
  const { graph, survey } = data;
  return {
    ...graphHeader(graph),
    clusters: graph.clusterCount,
    labels: data.labels?.size,
    components: survey.componentCount,
    pairs: survey.pairCount,
    textUnits,
    order: data.order,
    missing: data.missing,
    terms: data.terms,
    covariateNames: data.covariateNames,
    contextNames: data.contextNames,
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

function* sectionsOf({ data, fit }: Saved): Steps<Partial<Sections>> {
  const { graph, sides, survey } = data;
  const sideLabels = [sides?.categories?.labels ?? [], sides?.raters?.labels ?? []];
  const scalars = { ...fit, ...fit.summary, ...survey };
  const labels = data.labels ? [[...data.labels.keys()], [...data.labels.values()]] : [];
  const warningIds = [...data.inputWarnings, ...fit.warnings].map(({ ids }) => ids ?? []);
  return {
    scalars: Float64Array.from(SCALARS, (name) => scalars[name]),
    crossValidation: Float64Array.from(
      fit.crossValidation.flatMap((point) => CROSS_VALIDATION_FIELDS.map((name) => point[name])),
    ),
    alpha: fit.alpha,
    beta: fit.beta,
    centre: fit.centre,
    gamma: fit.gamma,
    covariates: data.covariates.values,
    component: survey.component,
    itemWins: survey.wins,
    itemLosses: survey.losses,
    incomplete: data.incomplete ?? new Uint32Array(),
    ...posteriorSections(fit.posterior),
    ...graphSections(graph),
    ...(sides && sideSections(sides)),
    ...(yield* packText([data.ids, data.clusterLabels, ...labels, ...sideLabels, ...warningIds])),
  };
}

function preambleOf(headerBytes: number, fileBytes: number): Uint8Array {
  const preamble = Buffer.alloc(PREAMBLE.end);
  preamble.write(MAGIC, 'latin1');
  preamble.writeUInt32LE(VERSION, PREAMBLE.version);
  preamble.writeUInt32LE(headerBytes, PREAMBLE.headerBytes);
  preamble.writeBigUInt64LE(BigInt(fileBytes), PREAMBLE.fileBytes);
  return preamble;
}

/** Yields the file in pieces, which are views of the model's own arrays. */
export function* encode({ data, fit }: Saved): Steps<void, Uint8Array> {
  const saved = { data: data.withMargins ?? data, fit };
  const sections = yield* sectionsOf(saved);
  const header = headerOf(saved, sections.text?.length ?? 0);
  const layout = layoutOf(header);
  const json = Buffer.from(JSON.stringify(header));
  const parts = [
    preambleOf(json.length, fileBytesOf(layout, json.length)),
    json,
    ...Object.keys(layout).flatMap((name) => sections[name as keyof Sections] ?? []),
  ];
  const hash = createHash(CHECKSUM.algorithm);
  for (const part of parts) {
    for (const piece of piecesOf(part)) {
      hash.update(piece);
      yield piece;
    }
  }
  yield hash.digest();
}
