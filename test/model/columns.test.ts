import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence, table } from '../helpers/dense.js';
import { PlainModel } from '../helpers/plain-model.js';
import { column, fitInput, randomInput, warningOf } from '../helpers/problems.js';

const withColumns = (input, names, rows) => ({
  ...input,
  covariates: { names, values: rows.flat() },
});

testBoth('columns that cannot be estimated are refused by name', async (t, run) => {
  const input = randomInput({ context: true });
  const { raw } = new PlainModel(input);
  const refused = (rows, names, code, message) =>
    t.throwsAsync(fitInput(withColumns(input, names, rows), run), { code, message });
  await refused(
    raw.map(([x]) => [x, 0.1]),
    ['x', 'flat'],
    'CONSTANT_COVARIATE',
    /^"flat"/,
  );
  await refused(
    raw.map(([x, y]) => [x, y, x]),
    ['x', 'y', 'copy'],
    'COLLINEAR_COVARIATES',
    /"x", "copy",/,
  );
  await refused(
    raw.map(([x, y]) => [x, y, 1 + 3 * x - y]),
    ['x', 'y', 'mix'],
    'COLLINEAR_COVARIATES',
    /"x", "y", "mix"/,
  );
  await refused(
    table(14, 14, (i, j) => Number(i === j)),
    sequence(14, (k) => `c${k}`),
    'TOO_MANY_COVARIATES',
    /"c13"/,
  );
  const values = input.a.flatMap((a, row) => [
    raw[a][0] - raw[input.b[row]][0],
    input.context.values[2 * row],
  ]);
  await t.throwsAsync(fitInput({ ...input, context: { names: ['gap', 'home'], values } }, run), {
    code: 'COLLINEAR_COVARIATES',
    message: /"x1", "gap",/,
  });
});

testBoth(
  'a covariate that predicts every result gives finite estimates and a warning',
  async (t, run) => {
    const input = randomInput();
    const { raw } = new PlainModel(input);
    input.outcome = input.a.map((a, row) => Number(raw[a][1] > raw[input.b[row]][1]));
    const model = await fitInput(input, run);
    t.regex(warningOf(model, 'SEPARATION').message, /^"x2"/);
    t.true([...model.scores, ...model.beta].every(Number.isFinite));
    t.true(column(await model.coefficients(run), 'standardError').every((error) => error > 0));
    t.falsy(warningOf(await fitInput(randomInput(), run), 'SEPARATION'));
  },
);

testBoth('in a large data set, one row is enough to tell two columns apart', async (t, run) => {
  const input = randomInput({ items: 300, rows: 45_000, context: true });
  const lengths = input.context.values.filter((_, k) => k % 2 === 1);
  input.context = { names: ['length', 'copy'], values: lengths.flatMap((u) => [u, u]) };
  const options = { lambda: Infinity, ...run };
  await t.throwsAsync(fitInput(input, options), { code: 'COLLINEAR_COVARIATES' });
  // Items 0 and 224 come in the last tiles of records, past those of the first quick look.
  [input.a[0], input.b[0], input.outcome[0]] = [0, 224, 0.5];
  input.context.values[1] += 10;
  t.true((await fitInput(input, options)).summary.converged);
});

testBoth('the units of covariates and context change no score', async (t, run) => {
  const input = randomInput({ context: true });
  const model = await fitInput(input, run);
  for (const unit of [1e6, 1e12]) {
    const convert = ({ names, values }) => ({
      names,
      values: values.map((x, k) => (k % 2 ? x / unit : x * unit)),
    });
    const other = await fitInput(
      { ...input, covariates: convert(input.covariates), context: convert(input.context) },
      run,
    );
    assertClose(t, [other.lambda, ...other.scores], [model.lambda, ...model.scores], 1e-6);
    assertClose(
      t,
      [other.beta[0] * unit, other.gamma[1] / unit],
      [model.beta[0], model.gamma[1]],
      1e-6,
    );
    const summaries = [other, model].map(async (each) => [
      ...column(await each.coefficients(run), 'pValue'),
      (await each.compare(2, 3, { method: 'full', ...run })).standardError,
      (await each.rankIntervals({ method: 'full', solver: 'iterative', draws: 64, ...run }))
        .criticalValue,
    ]);
    assertClose(t, ...(await Promise.all(summaries)), 1e-3);
  }
});

testBoth(
  'a context that who meets whom decides is refused where scores are free',
  async (t, run) => {
    const input = randomInput({ graph: 'chain', spread: 1 });
    input.context = { names: ['home'], values: input.a.map(() => 1) };
    const model = await fitInput(input, { lambda: 5, ...run });
    await t.throwsAsync(model.compare(0, 1, { method: 'full', ...run }), {
      code: 'CONTEXT_NOT_IDENTIFIED',
      message: /"home"/,
    });
  },
);
