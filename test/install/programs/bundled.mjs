// Bundled by esbuild, as an ES module and as CommonJS, so it has no top-level await.
import { Dataset, fit } from 'care-rank';

async function main() {
  const comparisons = [
    { winner: 'A', loser: 'B', count: 7 },
    { winner: 'B', loser: 'A', count: 3 },
  ];
  const { summary, warnings } = await fit(await Dataset.fromRows({ comparisons }));
  const read = await Dataset.fromFiles({ comparisons: 'comparisons.csv' }).then(
    () => ({ code: 'none' }),
    ({ code, message }) => ({ code, message }),
  );
  console.log(JSON.stringify({ backend: summary.backend, warnings, read }));
}

main();
