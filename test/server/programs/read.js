// Reports each file's number of comparisons, or the code that refused it.
import { Dataset } from 'care-rank';
import { report } from './work.js';

const outcomes = [];
for (const comparisons of process.argv.slice(2)) {
  const reading = Dataset.fromFiles({ comparisons });
  outcomes.push(
    await reading.then(
      (data) => data.comparisonCount,
      (error) => error.code,
    ),
  );
}
report(outcomes);
