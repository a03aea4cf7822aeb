/* Ever closer matchmaking without pooling: where the intervals start to miss, and the warning to sound. */
import { leaseDataset } from '../lib/data/dataset.js';
import type { Model } from '../lib/index.js';
import { opponentCorrelation } from '../lib/model/matched-opponents.js';
import { isWarned, likelyHeld, single } from './measure.js';
import { fitArrays, repeat, RUN, table, type Findings, type Settings } from './runs.js';
import { eloTrial, withoutCovariates } from './trials.js';

const ROUNDS = [10, 60];
const NOISES = [3, 1.5, 1, 0.5];
const SHARE = 0.06;
const PAIRS = 20;

function correlationOf(model: Model): number {
  const held = leaseDataset(model.dataset);
  try {
    return opponentCorrelation(held.state, (item) => model.scores[item]).correlation;
  } finally {
    held.release();
  }
}

export async function matched({ runs }: Settings): Promise<Findings> {
  const rows: (string | number)[][] = [];
  for (const rounds of ROUNDS) {
    for (const noise of NOISES) {
      const name = `${rounds}, ${noise}`;
      const tally = await repeat(
        `matched, ${name}`,
        Math.ceil(SHARE * runs),
        async (random, seed) => {
          const trial = eloTrial(random, rounds, noise);
          const { input, scores } = seed % 2 === 0 ? trial : withoutCovariates(trial);
          using model = await fitArrays(input);
          return {
            correlation: correlationOf(model),
            warned: isWarned(model),
            ...likelyHeld((await model.likelyRanks({ seed, ...RUN })).rows, scores),
            ...(await single(model, scores, random, PAIRS)),
          };
        },
      );
      rows.push([
        name,
        tally.cell('correlation', 2),
        ...['single', 'ranks', 'scores'].map((measure) => tally.cell(measure)),
        tally.cell('warned', 2),
      ]);
    }
  }
  const header = ['Rounds, noise', 'Correlation', 'One difference', 'Ranks', 'Scores', 'Warned'];
  return { tables: { matched: table(header, rows) } };
}
