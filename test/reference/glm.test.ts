/* Against R's glm and sandwich, on simulated data. make.R writes the fixtures. */
import { readFileSync } from 'node:fs';
import { Dataset, fit } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';

const fixture = (name) => new URL(name, import.meta.url);
const values = JSON.parse(readFileSync(fixture('values.json'), 'utf8'));

const COLUMNS = {
  plain: { weight: '', cluster: '' },
  weighted: { weight: 'weight', cluster: '' },
  clustered: { weight: '', cluster: 'rater' },
  'weighted and clustered': { weight: 'weight', cluster: 'rater' },
};

async function fitted(columns, covariates, lambda, run) {
  const files = { comparisons: fixture('comparisons.csv'), items: fixture('items.csv') };
  const context = ['home', 'length'];
  const data = await Dataset.fromFiles({ ...files, columns, covariates, context, ...run });
  return fit(data, { lambda, tau: 0, tolerance: 1e-10, ...run });
}

function assertAgrees(t, rows, expected) {
  const estimates = rows.map((row) => row.estimate ?? row.difference);
  const errors = rows.map((row) => row.standardError);
  assertClose(t, estimates, expected.estimates, 1e-7);
  assertClose(t, errors, expected.errors, 1e-6, 0);
  // sandwich() takes each outcome's variance from its residual, where we take it from the model.
  // The two estimate one quantity, and from 150 games an item they differ by a few percent.
  if (expected.residualErrors) assertClose(t, errors, expected.residualErrors, 0.1, 0);
}

for (const [kind, columns] of Object.entries(COLUMNS)) {
  testBoth(`free scores and context agree with R: ${kind}`, async (t, run) => {
    const model = await fitted(columns, [], 0, run);
    const [baseline, ...others] = model.ids;
    const differences = await Promise.all(
      others.map((id) => model.compare(id, baseline, { method: 'refit', ...run })),
    );
    assertAgrees(t, [...differences, ...(await model.coefficients(run))], values.free[kind]);
  });

  testBoth(`covariates beside free scores leave γ as in R: ${kind}`, async (t, run) => {
    const model = await fitted(columns, ['size', 'age'], 0, run);
    const { estimates, errors } = values.free[kind];
    const expected = { estimates: estimates.slice(-2), errors: errors.slice(-2) };
    assertAgrees(t, (await model.coefficients(run)).slice(-2), expected);
  });

  testBoth(`covariates alone agree with R: ${kind}`, async (t, run) => {
    const model = await fitted(columns, ['size', 'age'], Infinity, run);
    const rows = await model.coefficients({ variance: 'model', ...run });
    assertAgrees(t, rows, values.covariates[kind]);
  });
}
