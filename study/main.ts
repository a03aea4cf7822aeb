/* npm run study -- --help */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Argument } from 'commander';
import { adjustment } from './adjustment.js';
import { board } from './board/board.js';
import { budget } from './budget.js';
import { coverage } from './paper/coverage.js';
import { draws } from './board/draws.js';
import { drift } from './drift.js';
import { margins } from './forecasts/margins.js';
import { football, nfl, SPORTS_FILES, tennis } from './forecasts/sports.js';
import { likely } from './paper/likely.js';
import { normality, power, ranks } from './paper/simulations.js';
import { pokemon } from './paper/pokemon.js';
import { publish, tidy } from './publish.js';
import { rankings } from './rankings.js';
import { raters } from './board/raters.js';
import { cacheRunsIn } from './runs.js';
import { teams } from './board/teams.js';
import { volleyball, VOLLEYBALL_FILES } from './forecasts/volleyball.js';

const PARTS = {
  board,
  likely,
  football,
  tennis,
  nfl,
  margins,
  drift,
  draws,
  budget,
  rankings,
  teams,
  volleyball,
  raters,
  coverage,
  adjustment,
  normality,
  power,
  ranks,
  pokemon,
};
const POKEMON_FILES = ['pokemon.csv', 'combats.csv'];
/** The files of real data that a part reads. */
const NEEDS: Record<string, string[] | undefined> = {
  likely: POKEMON_FILES,
  ...SPORTS_FILES,
  volleyball: VOLLEYBALL_FILES,
  coverage: POKEMON_FILES,
  pokemon: POKEMON_FILES,
};
const FULL_RUNS = 500;

function parseRuns(text: string): number {
  if (/^\d{1,6}$/.test(text) && Number(text) >= 2) return Number(text);
  throw new InvalidArgumentError('Expected a whole number from 2 to 999999.');
}

const command = new Command('npm run study --')
  .description(
    `Prints the study's tables. With ${FULL_RUNS} runs or more, also writes them to docs/study.md.`,
  )
  .addArgument(new Argument('[parts...]', 'all by default').choices(Object.keys(PARTS)))
  .option('--runs <count>', 'for each design', parseRuns, FULL_RUNS)
  .option('--data <folder>', 'where the files of real data are', '../shared/data')
  .option(
    '--cache <folder>',
    'keeps each run there, to resume from; empty it when the code changes',
  )
  .parse();
const { runs, data, cache } = command.opts<{ runs: number; data: string; cache?: string }>();
if (cache !== undefined) cacheRunsIn(cache);

for (const [name, part] of Object.entries(PARTS)) {
  if (command.args.length > 0 && !command.args.includes(name)) continue;
  const missing = NEEDS[name]?.filter((file) => !existsSync(join(data, file))) ?? [];
  const isWhole = missing.length === 0;
  if (!isWhole) {
    console.error(
      `${name}: skipping what needs ${missing.join(' and ')}, not found in ${data} (see --data). ` +
        'This part of docs/study.md stays as it is.',
    );
  }
  const findings = await part({ runs, data: isWhole ? data : undefined });
  for (const [title, table] of Object.entries(findings.tables)) {
    console.log(await tidy(`## ${title}\n\n${table}`));
  }
  if (isWhole && runs >= FULL_RUNS) await publish(findings);
}
