// Command lines written against commit 56ce5d5. Each returns what it saw, for released.json.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { json, output, present, table } from '../command-uses.js';
import { COVARIATES, csv, ITEMS, PLAIN_GAMES, writeFile } from '../league.js';
import { DRAWS, shapeOf } from '../match.js';
import { savedSeasons } from './library-uses.js';
import { MATCHES } from './seasons.js';
import { drawn } from './tolerances.js';

const DRAWING = `--draws ${DRAWS} --seed 2 --level 0.9`;
const NAMED = '--items items.csv --label name';
const DATED = `rank matches.csv ${NAMED} --time date`;
const GIVEN = '--pooled --spread 0.8 --drift 0.4 --period quarter';

function writeFiles(folder) {
  writeFile(folder, 'matches.csv', csv(MATCHES));
  writeFile(folder, 'games.csv', csv(PLAIN_GAMES));
  writeFile(folder, 'items.csv', csv(ITEMS));
}

/** Each column by its position, so that more may follow. */
function columns(folder, line) {
  return { ...table(folder, line).header.split(',') };
}

/** The fit's route is free, and is pinned through the library where it matters. */
function board(folder, line) {
  const { summary, ...answer } = json(folder, line);
  return drawn({ ...answer, summary: shapeOf(summary) });
}

/** What the commands that ask a saved model print. `mark` says how much of it is promised. */
function questions(folder, model, mark) {
  const ask = (line) => mark(json(folder, line));
  const top = `top ${model} --k 1 ${DRAWING}`;
  return {
    chance: ask(`predict ${model} teamA teamB --at 2021-05-01`),
    rank: ask(`predict ${model} teamC ${DRAWING} --anchor teamA=1 --min-comparisons 300`),
    rankColumns: columns(folder, `predict ${model} teamC --likely --active-since 2023 --all-items`),
    top: shapeOf(json(folder, `${top} --at 2021-05-01 --anchor teamA --active-since 2021`)),
    topColumns: columns(folder, `${top} --likely --all-items --min-comparisons 2`),
    test: ask(`${top} --item teamC`),
    history: ask(`history ${model} teamL teamA ${DRAWING} --elo --anchor teamA=1000 --threads 1`),
    historyColumns: columns(folder, `history ${model} teamL --backend js`),
  };
}

export const COMMAND_USES = {
  'rank --pooled, with times'(folder) {
    writeFiles(folder);
    const rank = `${DATED} ${GIVEN} ${DRAWING}`;
    return {
      now: board(folder, `${rank} --elo --anchor teamA=1400 --save model.care`),
      past: board(folder, `${rank} --at 2020-12-01 --active-since 2020-11 --top 3 --marginal`),
      busy: board(folder, `${rank} --min-comparisons 520 --all-items`),
      columns: columns(folder, `${rank} --likely --elo`),
      saved: questions(folder, 'model.care', drawn),
    };
  },

  'rank --pooled and --no-pooled'(folder) {
    writeFiles(folder);
    const rank = `rank games.csv ${NAMED} --covariates ${COVARIATES} ${DRAWING}`;
    const unpooled = json(folder, `${DATED} --no-pooled --tau 0.01`);
    const full = json(folder, `${rank} --lambda 25 --method full`);
    return {
      pooled: board(folder, `${rank} --pooled --spread 0.8`),
      learnt: shapeOf(json(folder, `${rank} --pooled`)),
      unpooled: drawn(unpooled.leaderboard.map(({ id, score }) => ({ id, score }))),
      full: shapeOf(full),
      freeCoefficients: full.freeCoefficients,
    };
  },

  // With no flag that names an estimate, the command may choose a better one.
  'rank by default, with times, then the other commands'(folder) {
    writeFiles(folder);
    const { leftOff, time, ...answer } = json(
      folder,
      `${DATED} --save model.care --report page.html`,
    );
    return {
      dated: shapeOf(answer),
      leftOff,
      time,
      undated: shapeOf(json(folder, `rank matches.csv ${NAMED} --elo --anchor teamA`)),
      columns: columns(folder, 'rank matches.csv --likely'),
      table: present(output(folder, DATED), ['Rank', 'Score', 'Compared', 'The teamC']),
      report: present(readFileSync(join(folder, 'page.html'), 'utf8'), [
        '<html',
        'The teamC',
        '<svg',
      ]),
      saved: questions(folder, 'model.care', shapeOf),
    };
  },

  'next, from a saved model'(folder) {
    writeFile(folder, 'model.care', savedSeasons());
    writeFile(folder, 'out.csv', 'p;q\nteamB;teamA\n');
    const next = 'next model.care --count 5';
    const few = '--among teamA,teamB,teamC --exclude out.csv --a p --b q --input-format csv';
    const aimed =
      '--k 3 --max-per-item 1 --seed 4 --at 2022 --active-since 2021 --min-comparisons 2';
    const { pairs, pooled } = json(folder, `${next} ${few} --all-items`);
    return {
      allowed: pairs.map(({ a, b }) => [a, b].sort().join()).sort(),
      pooled,
      aimed: shapeOf(json(folder, `${next} ${aimed} --backend js --threads 1`)),
      columns: columns(folder, next),
      help: present(output(folder, '--help'), ['history', 'next', 'build']),
      build: present(output(folder, 'build --help'), ['--force']),
    };
  },
};
