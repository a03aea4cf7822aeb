// How an answer is compared with the release's. Fields may be added; none may go or change meaning.

/** Marks an answer that depends on a search or a default choice: only its fields and types count. */
export function shapeOf(value) {
  return { shapeOnly: value };
}

/** Marks an answer that must be the release's to rounding error. */
export function exactly(value) {
  return { exact: value };
}

/** Marks an answer with tolerances of its own: by field, and `others` for the rest. */
export function within(tolerances, value) {
  return { tolerances, value };
}

/** Wording, and what depends on the solver's route or the machine. */
const FREE_FIELDS = ['reason', 'message', 'description', 'iterations', 'kktResidual', 'engine'];
const EXACT_FIELDS = ['exact', 'lambda', 'tau', 'level', 'comparisons', 'comparisonCount'];

/** Estimates have standard errors near 0.1, and the ridge may move them by a tenth of that. */
const ESTIMATE = 0.01;
const ROUNDING = 1e-9;
/** A pooled τ is no input: it holds the learnt dispersion, which depends on the solver's route. */
const LEARNT_TAU = 1e-5;
/** About four standard errors of Monte Carlo at `DRAWS`, or what `ESTIMATE` amounts to. */
const TOLERANCES = {
  criticalValue: () => 0.1,
  pValue: () => 0.04,
  lower: boundTolerance,
  upper: boundTolerance,
  rankLower: () => 1,
  rankUpper: () => 1,
  standardError: (released) => 0.05 * released,
  statistic: (released) => 0.02 * released,
  objective: (released) => 1e-3 * released,
  elo: () => (400 * ESTIMATE) / Math.LN10,
};
export const DRAWS = 8000;

/** A whole bound is a rank, which may fall on either side of a close call. */
function boundTolerance(released) {
  return Number.isInteger(released) ? 1 : 3 * ESTIMATE;
}

/** As JSON would hold it, with typed arrays, maps and infinities kept. */
export function plain(answer) {
  const text = JSON.stringify(answer, (_, value) => {
    if (ArrayBuffer.isView(value)) return [...value];
    if (value instanceof Map) return Object.fromEntries(value);
    return typeof value === 'number' && !Number.isFinite(value) ? `number ${value}` : value;
  });
  return JSON.parse(text);
}

function kindOf(value) {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}

function isPooled(released) {
  return (
    typeof (released.spread ?? released.model?.value?.spread ?? released.model?.spread) === 'number'
  );
}

function ruleFor(field, outer) {
  if (outer === 'shape' || field === 'shapeOnly' || FREE_FIELDS.includes(field)) return 'shape';
  return EXACT_FIELDS.includes(field) ? 'exact' : outer;
}

function* listDifferences(actual, released, place) {
  const { path, field, rule } = place;
  if (field === 'warnings') {
    for (const warning of released) {
      const same = actual.find(({ code }) => code === warning.code);
      yield* differences(same, warning, { ...place, path: `${path}.${warning.code}`, field: '' });
    }
  } else if (rule === 'shape') {
    if (released.length > 0) yield* differences(actual[0], released[0], place);
  } else if (actual.length !== released.length) {
    yield `${path} has ${actual.length} entries, and had ${released.length}`;
  } else {
    for (const [i, entry] of released.entries()) {
      yield* differences(actual[i], entry, { ...place, path: `${path}[${i}]` });
    }
  }
}

function toleranceFor(released, { field, rule, tolerances }) {
  if (rule === 'exact') return ROUNDING;
  if (rule === 'learnt') return LEARNT_TAU;
  if (tolerances) return tolerances[field] ?? tolerances.others;
  return TOLERANCES[field]?.(released) ?? ESTIMATE;
}

function isSame(actual, released, place) {
  if (place.rule === 'shape') return true;
  if (typeof released !== 'number') return actual === released;
  return Math.abs(actual - released) <= toleranceFor(released, place);
}

/** A line for each place where `actual` breaks with `released`. Both are `plain`. */
export function* differences(actual, released, place = { path: '', field: '', rule: 'close' }) {
  const kind = kindOf(released);
  if (kindOf(actual) !== kind) {
    yield `${place.path} is ${kindOf(actual)}, and was ${kind}`;
  } else if (kind === 'array') {
    yield* listDifferences(actual, released, place);
  } else if (kind === 'object' && released.tolerances) {
    yield* differences(actual.value, released.value, { ...place, tolerances: released.tolerances });
  } else if (kind === 'object') {
    for (const [field, value] of Object.entries(released)) {
      const path = `${place.path}.${field}`;
      const isLearnt = field === 'tau' && isPooled(released) && place.rule !== 'shape';
      const rule = isLearnt ? 'learnt' : ruleFor(field, place.rule);
      const inner = { ...place, path, field, rule };
      yield* differences(actual[field], value, inner);
    }
  } else if (!isSame(actual, released, place)) {
    yield `${place.path} is ${actual}, and was ${released}`;
  }
}
