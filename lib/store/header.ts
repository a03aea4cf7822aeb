/* The header has whatever is small and is not a float, since JSON has no Infinity or −0. */
import { marginFieldOf } from '../data/margins/column.js';
import { type Unit, UNIT_WORDS } from '../data/times/units.js';
import { isRecord } from '../data/values.js';
import { LIMITS } from '../support/limits.js';
import { NAMED_PERIODS } from '../support/times.js';
import { damaged } from './format.js';

type Rule<T = unknown> = (value: unknown) => value is T;
type Checked<R> = R extends Rule<infer T> ? T : never;
type Shape = Record<string, Rule>;
/** The object that passes a shape's rules. It may lack a field whose rule lets that be undefined. */
type Fields<S> = { [Key in keyof S]?: Checked<S[Key]> } & {
  [Key in keyof S as undefined extends Checked<S[Key]> ? never : Key]: Checked<S[Key]>;
};

const isText = (value: unknown): value is string => typeof value === 'string';

function oneOf<const T>(...choices: T[]): Rule<T> {
  return (value): value is T => choices.includes(value as T);
}

function between(least: number, most: number): Rule<number> {
  return (value): value is number => typeof value === 'number' && value >= least && value <= most;
}

function whole(least: number, most = Number.MAX_SAFE_INTEGER): Rule<number> {
  return (value): value is number => between(least, most)(value) && Number.isInteger(value);
}

function either<A, B>(one: Rule<A>, other: Rule<B>): Rule<A | B> {
  return (value): value is A | B => one(value) || other(value);
}

const optional = <T>(rule: Rule<T>): Rule<T | undefined> => either(oneOf(undefined), rule);

function listOf<T>(rule: Rule<T>, most = Infinity): Rule<T[]> {
  return (value): value is T[] => Array.isArray(value) && value.length <= most && value.every(rule);
}

function recordOf<T>(rule: Rule<T>): Rule<Record<string, T>> {
  return (value): value is Record<string, T> => isRecord(value) && Object.values(value).every(rule);
}

function names(most: number): Rule<string[]> {
  return (value): value is string[] =>
    listOf(isText, most)(value) && new Set(value).size === value.length;
}

function firstMisfit(shape: Shape, value: unknown): string | undefined {
  const fields = Object(value) as Record<string, unknown>;
  return Object.keys(shape).find((key) => !shape[key](fields[key]));
}

function shaped<S extends Shape>(shape: S): Rule<Fields<S>> {
  return (value): value is Fields<S> => firstMisfit(shape, value) === undefined;
}

const isBoolean = oneOf(true, false);
const isNumber = between(-Infinity, Infinity);

const isTerm = either(
  shaped({ kind: oneOf('number', 'log', 'boolean'), source: isText, name: isText }),
  shaped({
    kind: oneOf('category'),
    source: isText,
    reference: isText,
    levels: names(LIMITS.covariates),
  }),
);

/** Its ids are in the text sections, as there may be millions. */
const isWarning = shaped({
  code: isText,
  message: isText,
  idCount: optional(whole(0)),
  rows: optional(whole(0)),
});

const isTimeForm = shaped({
  field: optional(isText),
  unit: oneOf(undefined, ...(Object.keys(UNIT_WORDS) as Unit[])),
  isGuessed: oneOf(undefined, true),
  order: oneOf(undefined, 'dmy', 'mdy', 'ymd'),
});

const isPooled = shaped({
  nodes: whole(2, LIMITS.nodes),
  isSpreadLearnt: isBoolean,
  /** Present where the model speaks of a time. */
  period: either(oneOf(undefined, ...NAMED_PERIODS), between(Number.MIN_VALUE, Number.MAX_VALUE)),
  hasChains: isBoolean,
});

const isEffect = shaped({
  name: isText,
  settings: recordOf(either(isText, either(isNumber, isBoolean))),
  deviations: recordOf(isNumber),
  learnt: listOf(isText),
  parameters: whole(0, LIMITS.nodes),
  extras: whole(0),
});

const isPosterior = shaped({
  effects: listOf(isEffect),
  /** Absent where the nodes are the parameters. */
  nodes: optional(whole(2, LIMITS.nodes)),
  dispersion: isNumber,
  view: recordOf(either(isText, isNumber)),
});

const isRankings = shaped({
  count: whole(1, LIMITS.records),
  entries: whole(3, LIMITS.records),
  weighted: isBoolean,
});

/** What a header says of one graph, whose items may be sides. */
const GRAPH = {
  items: whole(2, LIMITS.items),
  records: whole(0, LIMITS.records),
  countType: oneOf('float32', 'float64'),
  weighted: isBoolean,
  rankings: optional(isRankings),
};

const isLabels = shaped({ count: whole(1, LIMITS.clusters), field: optional(isText) });

const isSides = shaped({
  ...GRAPH,
  items: whole(2, LIMITS.nodes),
  members: whole(2),
  categories: optional(isLabels),
  raters: optional(isLabels),
});

const HEADER = {
  ...GRAPH,
  clusters: whole(0, LIMITS.clusters),
  labels: optional(whole(0)),
  components: whole(1),
  pairs: whole(0),
  textUnits: whole(0),
  order: oneOf('given', 'sorted'),
  missing: oneOf('error', 'mean', 'drop'),
  terms: listOf(isTerm, LIMITS.covariates),
  covariateNames: names(LIMITS.covariates),
  contextNames: names(LIMITS.contextColumns),
  converged: isBoolean,
  iterations: whole(0),
  backend: oneOf('native', 'js'),
  crossValidationPoints: whole(0),
  inputWarnings: listOf(isWarning),
  fitWarnings: listOf(isWarning),
  incomplete: optional(whole(1)),
  timeKind: oneOf(undefined, 'date', 'number'),
  timeForm: optional(isTimeForm),
  /** In version 2 alone. */
  pooled: optional(isPooled),
  posterior: optional(isPosterior),
  sides: optional(isSides),
  /** Present exactly when the last context column is a margin, which has no γ. */
  slope: optional(between(1e-3, 1e3)),
  choice: optional(shaped({ prior: oneOf('field', 'opponents', 'mixture'), reason: isText })),
};

export type Header = Fields<typeof HEADER>;
export type GraphHeader = Fields<typeof GRAPH>;
export type StoredWarning = Checked<typeof isWarning>;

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
  if (header.posterior?.effects.length === 0) throw damaged('its header has no valid "posterior"');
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
