import { marginFieldOf } from '../data/margins/column.js';
import type { Term } from '../data/state.js';
import type { TimeForm } from '../data/times/times.js';
import { UNIT_WORDS } from '../data/times/units.js';
import { isRecord } from '../data/values.js';
import type { Choice } from '../fitted/fit-state.js';
import { NAMED_PERIODS } from '../fitted/periods.js';
import { LIMITS } from '../support/limits.js';
import {
  damaged,
  type EffectHeader,
  type GraphHeader,
  type Header,
  type LabelsHeader,
  type SidesHeader,
  type PosteriorHeader,
  type Version2Pooled,
  type RankingsHeader,
  type StoredWarning,
} from './format.js';

type Rule = (value: unknown) => boolean;
type Shape<T> = { [Key in keyof T]-?: Rule };

const isText: Rule = (value) => typeof value === 'string';

function oneOf(...choices: unknown[]): Rule {
  return (value) => choices.includes(value);
}

function whole(least: number, most = Number.MAX_SAFE_INTEGER): Rule {
  return (value) =>
    typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most;
}

function optional(rule: Rule): Rule {
  return (value) => value === undefined || rule(value);
}

function listOf(rule: Rule, most = Infinity): Rule {
  return (value) => Array.isArray(value) && value.length <= most && value.every(rule);
}

function names(most: number): Rule {
  return (value) => listOf(isText, most)(value) && !hasRepeats(value as string[]);
}

function hasRepeats(values: string[]): boolean {
  return new Set(values).size < values.length;
}

function firstMisfit(shape: Record<string, Rule>, value: unknown): string | undefined {
  const fields = Object(value) as Record<string, unknown>;
  return Object.keys(shape).find((key) => !shape[key](fields[key]));
}

function shaped<T>(shape: Shape<T>): Rule {
  return (value) => firstMisfit(shape, value) === undefined;
}

const isColumnTerm = shaped<Exclude<Term, { kind: 'category' }>>({
  kind: oneOf('number', 'log', 'boolean'),
  source: isText,
  name: isText,
});

const isCategoryTerm = shaped<Extract<Term, { kind: 'category' }>>({
  kind: oneOf('category'),
  source: isText,
  reference: isText,
  levels: names(LIMITS.covariates),
});

const isWarning = shaped<StoredWarning>({
  code: isText,
  message: isText,
  idCount: optional(whole(0)),
  rows: optional(whole(0)),
});

const isTimeForm = shaped<TimeForm>({
  field: optional(isText),
  unit: oneOf(undefined, ...Object.keys(UNIT_WORDS)),
  isGuessed: oneOf(undefined, true),
  order: oneOf(undefined, 'dmy', 'mdy', 'ymd'),
});

const isPooled = shaped<Version2Pooled>({
  nodes: whole(2, LIMITS.nodes),
  isSpreadLearnt: oneOf(true, false),
  period: (value) =>
    oneOf(undefined, ...NAMED_PERIODS)(value) ||
    (typeof value === 'number' && value > 0 && value < Infinity),
  hasChains: oneOf(true, false),
});

const isNumber: Rule = (value) => typeof value === 'number';
const isSetting: Rule = (value) => ['string', 'number', 'boolean'].includes(typeof value);

function recordOf(rule: Rule): Rule {
  return (value) => isRecord(value) && Object.values(value).every(rule);
}

const isEffect = shaped<EffectHeader>({
  name: isText,
  settings: recordOf(isSetting),
  deviations: recordOf(isNumber),
  learnt: listOf(isText),
  parameters: whole(0, LIMITS.nodes),
  extras: whole(0),
});

const isPosterior = shaped<PosteriorHeader>({
  effects: (value) => listOf(isEffect)(value) && (value as unknown[]).length > 0,
  nodes: optional(whole(2, LIMITS.nodes)),
  dispersion: isNumber,
  view: recordOf(isSetting),
});

const isRankings = shaped<RankingsHeader>({
  count: whole(1, LIMITS.records),
  entries: whole(3, LIMITS.records),
  weighted: oneOf(true, false),
});

const GRAPH: Shape<GraphHeader> = {
  items: whole(2, LIMITS.items),
  records: whole(0, LIMITS.records),
  countType: oneOf('float32', 'float64'),
  weighted: oneOf(true, false),
  rankings: optional(isRankings),
};

const isLabels = shaped<LabelsHeader>({
  count: whole(1, LIMITS.clusters),
  field: optional(isText),
});

const isSides = shaped<SidesHeader>({
  ...GRAPH,
  items: whole(2, LIMITS.nodes),
  members: whole(2),
  categories: optional(isLabels),
  raters: optional(isLabels),
});

const HEADER: Shape<Header> = {
  ...GRAPH,
  clusters: whole(0, LIMITS.clusters),
  labels: optional(whole(0)),
  components: whole(1),
  pairs: whole(0),
  textUnits: whole(0),
  order: oneOf('given', 'sorted'),
  missing: oneOf('error', 'mean', 'drop'),
  terms: listOf((term) => isColumnTerm(term) || isCategoryTerm(term), LIMITS.covariates),
  covariateNames: names(LIMITS.covariates),
  contextNames: names(LIMITS.contextColumns),
  converged: oneOf(true, false),
  iterations: whole(0),
  backend: oneOf('native', 'js'),
  crossValidationPoints: whole(0),
  inputWarnings: listOf(isWarning),
  fitWarnings: listOf(isWarning),
  incomplete: optional(whole(1)),
  timeKind: oneOf(undefined, 'date', 'number'),
  timeForm: optional(isTimeForm),
  pooled: optional(isPooled),
  posterior: optional(isPosterior),
  sides: optional(isSides),
  slope: optional((value) => typeof value === 'number' && value >= 1e-3 && value <= 1e3),
  choice: optional(
    shaped<Choice>({ prior: oneOf('field', 'opponents', 'mixture'), reason: isText }),
  ),
};

export function parseHeader(bytes: Uint8Array): Header {
  let parsed: unknown;
  try {
    parsed = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw damaged('its header is not JSON');
  }
  const misfit = firstMisfit(HEADER, parsed);
  if (misfit) throw damaged(`its header has no valid "${misfit}"`);

  const header = parsed as Header;
  if (header.records === 0 && !header.rankings) throw damaged('its header has no valid "records"');
  if ((header.slope === undefined) !== (marginFieldOf(header.contextNames) === undefined))
    throw damaged('its margins and their slope do not go together');
  if (header.slope && (header.rankings ?? header.sides?.rankings))
    throw damaged('it has margins and rankings');
  const columns = header.terms.reduce(
    (sum, term) => sum + (term.kind === 'category' ? term.levels.length : 1),
    0,
  );
  if (columns !== header.covariateNames.length) {
    throw damaged('its covariates do not match their encoding');
  }
  if ((header.pooled?.nodes ?? Infinity) < header.items)
    throw damaged('it has fewer scores than items');
  return header;
}
