/* After `npm run build`: npx tsx examples/pokemon/main.ts FOLDER */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { analyse } from './analysis.js';

const folder = process.argv.at(2);
if (!folder || !['pokemon.csv', 'combats.csv'].every((file) => existsSync(join(folder, file)))) {
  console.error(
    "Give the folder that holds pokemon.csv and combats.csv, from Kaggle's Pokémon challenge.",
  );
  process.exit(2);
}

const { tests, ranks } = await analyse(folder);
console.log('Covariates alone are rejected where the statistic exceeds the critical value:');
console.table(
  tests.map((test) => ({
    ...test,
    statistic: Number(test.statistic.toFixed(2)),
    criticalValue: Number(test.criticalValue.toFixed(2)),
  })),
);
console.log('Simultaneous 95% rank intervals for Mega forms whose combats were held out:');
console.table(ranks);
