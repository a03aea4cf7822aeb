// What the voting page asks of a model.

function namer(model) {
  const { labels } = model.dataset.source;
  return (id) => ({ id, name: labels?.get(id) || id });
}

/** The pair whose comparison would tell the most, or null if none is left. */
export async function nextPair(model, { k, exclude, signal }) {
  const named = namer(model);
  // A new seed after each result, so that the sides stay in random order.
  const seed = model.dataset.comparisonCount;
  const [pair] = await model.nextPairs({ count: 1, k, exclude, seed, signal });
  return pair ? { a: named(pair.a), b: named(pair.b) } : null;
}

/** The leaders' likely ranks. A pooled model can also place the items never compared. */
export async function likelyBoard(model, { top, k, signal }) {
  const named = namer(model);
  const { comparisonCount } = model.dataset;
  const pooled = model.spread !== undefined;
  const among = pooled && model.covariateNames.length === 0 ? model.ids : undefined;
  const { rows } = await model.likelyRanks({ among, k, signal });
  return {
    rows: rows.slice(0, top).map((row) => ({ ...row, ...named(row.id) })),
    itemCount: rows.length,
    comparisons: comparisonCount,
    pooled,
    time: model.time,
  };
}

/** A vote as a comparison, with the time and the cluster that the model's data may need. */
export function rowOf(model, { a, b, outcome }) {
  // Naming no known item is an error here, where in a batch it would add one.
  for (const id of [a, b]) model.score(String(id));
  const { timeKind, clusterCount } = model.dataset;
  const row = { a, b, outcome };
  if (timeKind) row.time = timeKind === 'date' ? new Date().toISOString() : model.time;
  if (clusterCount > 0) row.cluster = 'the voting page';
  return row;
}
