/* Likely ranks, score intervals, β and the chances of the top, from the paper's fit. */
import type { Model } from '../../lib/index.js';
import { DESIGNS } from '../designs.js';
import { calibration, calibrationGap, holds, likelyHeld, meanOf, TOP } from '../measure.js';
import { pokemonDesign } from './pokemon.js';
import { fitArrays, repeat, RUN, table } from '../runs.js';
import type { Findings, Measures, Settings } from '../runs.js';
import { fromDesign } from '../trials.js';
import type { Trial } from '../world.js';

async function betaHeld(model: Model, beta: number[]): Promise<Measures> {
  const rows = await model.coefficients({ method: 'full', ...RUN });
  return {
    beta: meanOf(rows, (row, k) => holds(row, beta[k])),
    'beta width': meanOf(rows, ({ lower, upper }) => upper - lower),
  };
}

async function measureOnce({ input, scores, beta }: Trial, seed: number): Promise<Measures> {
  // The free scores of connected items do not depend on λ, so it is not cross-validated.
  using model = await fitArrays(input, { lambda: 'theory' });
  const { rows } = await model.likelyRanks({ k: TOP, seed, ...RUN });
  return {
    ...likelyHeld(rows, scores),
    ...calibration(rows, scores),
    ...(beta && (await betaHeld(model, beta))),
  };
}

export async function likely({ runs, data }: Settings): Promise<Findings> {
  const experiments = [
    ...DESIGNS.map((design) => fromDesign(design)),
    ...(data === undefined ? [] : [fromDesign(await pokemonDesign(data), 0.1)]),
  ];
  const rows = [];
  for (const { name, draw, share = 1 } of experiments) {
    const tally = await repeat(`likely, ${name}`, Math.ceil(share * runs), (random, run) =>
      measureOnce(draw(random), run),
    );
    rows.push([
      name,
      tally.runs.length,
      `${tally.cell('ranks')} (${tally.cell('width', 0)})`,
      tally.cell('top'),
      tally.withWidth('scores'),
      tally.withWidth('beta'),
      calibrationGap(tally),
    ]);
  }
  const header = ['Design', 'Runs', 'Likely ranks', 'Top 5%', 'Scores', 'β', 'Chances'];
  return { tables: { likely: table(header, rows) } };
}
