/* Prints what a problem large enough for several threads gives, once for each thread count named. */
import { backendInfo } from '../../lib/index.js';
import { column, fitInput, randomInput } from '../helpers/problems.js';

const input = randomInput({ items: 300, rows: 40_000, spread: 0.2, context: true, weights: true });

async function results(run) {
  const model = await fitInput(input, run);
  const numbers = [
    ...model.scores,
    ...model.gamma,
    ...column(model.crossValidation, 'heldOutLoss'),
  ];
  numbers.push((await model.goodnessOfFit({ draws: 64, ...run })).criticalValue);
  const bounds = [];
  for (const method of ['debiased', 'full']) {
    for (const solver of ['dense', 'iterative']) {
      const simultaneous = (method === 'full') === (solver === 'dense');
      const { criticalValue, rows } = await model.rankIntervals({
        method,
        solver,
        simultaneous,
        draws: 64,
        ...run,
      });
      numbers.push(criticalValue, ...column(rows, 'score'));
      bounds.push(...column(rows, 'lower'), ...column(rows, 'upper'));
    }
  }
  return { numbers, bounds };
}

const runs = [];
for (const threads of process.argv.slice(2).map(Number)) {
  runs.push(await results({ backend: 'native', threads }));
}
console.log(JSON.stringify({ info: backendInfo(), runs }));
