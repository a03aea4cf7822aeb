/* Against BradleyTerry2's random effects, on simulated data. make-pooled.R writes the fixture. */
import { readFileSync } from 'node:fs';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { column, fitInput } from '../helpers/problems.js';

const peer = JSON.parse(readFileSync(new URL('pooled.json', import.meta.url), 'utf8'));
const { items, games } = peer;

/** A row for each pair's wins, and a row for its losses. */
const input = {
  itemCount: items.id.length,
  a: [...games.a, ...games.a].map((id) => id - 1),
  b: [...games.b, ...games.b].map((id) => id - 1),
  outcome: [...games.won.map(() => 1), ...games.lost.map(() => 0)],
  count: [...games.won, ...games.lost],
  covariates: {
    names: ['size', 'age'],
    values: items.size.flatMap((size, item) => [size, items.age[item]]),
  },
};

// The two approximate one posterior in different ways, so they agree to a share of its own spread.
testBoth('the pooled β, its errors and σ agree with BradleyTerry2', async (t, run) => {
  const model = await fitInput(input, { pooled: true, ...run });
  const rows = await model.coefficients(run);
  const inErrors = (estimates) => estimates.map((value, k) => value / peer.errors[k]);
  assertClose(t, inErrors(column(rows, 'estimate')), inErrors(peer.estimates), 0.05);
  assertClose(t, column(rows, 'standardError'), peer.errors, 0.03, 0);
  assertClose(t, model.spread - peer.spread, 0, 0.25 * peer.spreadError);
});
