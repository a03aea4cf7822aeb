// Command lines written against release 0.1.0. Each returns what it saw, for released.json.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  COVARIATES,
  csv,
  ITEMS,
  ITEMS_AND_IDLE,
  LAYOUTS,
  PLAIN_GAMES,
  writeFile,
} from './league.js';
import { DRAWS, exactly, shapeOf } from './match.js';

const ROOT = new URL('../../', import.meta.url);
const { bin } = JSON.parse(readFileSync(new URL('package.json', ROOT), 'utf8'));
const MAIN = fileURLToPath(new URL(bin['care-rank'], ROOT));
const INFERENCE = `--method debiased --level 0.9 --draws ${DRAWS} --seed 2`;

/** Runs a command line in `folder`. No word has a space. */
export function run(folder, line, input = '') {
  const words = [MAIN, ...line.trim().split(/\s+/)];
  return spawnSync(process.execPath, words, { cwd: folder, input, encoding: 'utf8' });
}

export function output(folder, line, input) {
  const { status, stdout, stderr } = run(folder, line, input);
  if (status !== 0) throw new Error(`${line} ended with status ${status}: ${stderr}`);
  return stdout;
}

export function json(folder, line, input) {
  return JSON.parse(output(folder, `${line} --format json`, input));
}

/** The header is kept whole, since programs may read CSV by position. */
function parseCsv(text) {
  const [header, ...lines] = text.trimEnd().split('\n');
  const names = header.split(',');
  const valueOf = (field) => (Number.isNaN(Number(field)) ? field : Number(field));
  const rows = lines.map((line) =>
    Object.fromEntries(line.split(',').map((field, i) => [names[i], valueOf(field)])),
  );
  return { header, rows };
}

export function table(folder, line, input) {
  return parseCsv(output(folder, `${line} --format csv`, input));
}

export function flagsOf(columns) {
  const kebab = (name) => name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  return Object.entries(columns)
    .map(([role, column]) => `--${kebab(role)} ${column}`)
    .join(' ');
}

export function present(text, phrases) {
  return phrases.filter((phrase) => text.includes(phrase));
}

export const COMMAND_USES = {
  'rank with every flag, then predict and top'(folder) {
    const { rows, columns } = LAYOUTS['sides and an outcome'];
    const items = ITEMS.map(({ id, ...item }) => ({ key: id, ...item, name: `\xc6${id}` }));
    writeFile(folder, 'games.csv', csv(rows, ';').replaceAll('.', ','));
    writeFile(folder, 'items.csv', Buffer.from(csv(items), 'latin1'));
    writeFile(folder, 'pairs.csv', 'p,q,neutral,rest\nteamA,teamB,no,1\nteamC,fresh,yes,0\n');
    writeFile(
      folder,
      'new.csv',
      'key,title,size,rich,kind,note\nfresh,Fresh,6,yes,z,1\nteamA,First,40,,,\n',
    );
    const newItems = '--items new.csv --id key --label title';
    const rank = json(
      folder,
      `rank games.csv ${flagsOf(columns)} --context rest --home-advantage --neutral abroad
        --items items.csv --id key --label name --covariates ${COVARIATES},note --missing mean
        --input-format csv --encoding windows-1251 --decimal , --lambda 50 --tau 0.001
        ${INFERENCE} --marginal --elo --save model.care --backend native --threads 1`,
    );
    return {
      rank,
      chance: json(folder, 'predict model.care teamA ЖteamB --context rest=-1 --set size=9'),
      pairs: table(folder, `predict model.care --pairs pairs.csv --a p --b q --home ${newItems}`),
      ranks: json(folder, `predict model.care ${newItems} ${INFERENCE} --marginal --elo`),
      oneRank: table(folder, `predict model.care teamB ${INFERENCE} --backend js --threads 1`),
      top: json(folder, `top model.care --k 1 ${INFERENCE} --elo --backend auto --threads 1`),
      topRows: table(folder, `top model.care -k 1 ${INFERENCE}`),
      test: json(folder, `top model.care --k 2 --item teamA ${INFERENCE}`),
      testColumns: table(folder, `top model.care --k 2 --item teamA ${INFERENCE}`).header,
    };
  },

  'rank in the other layouts, from standard input'(folder) {
    const answers = {};
    for (const name of ['winner and loser', 'sides and scores', 'sides and win counts']) {
      const { rows, columns } = LAYOUTS[name];
      const line = `rank - ${flagsOf(columns)} --tau 0.001 --method full --top 4`;
      answers[name] = table(folder, line, csv(rows));
    }
    return answers;
  },

  'rank by default, as a table, and with a report'(folder) {
    writeFile(folder, 'games.csv', csv(PLAIN_GAMES));
    writeFile(folder, 'items.csv', csv(ITEMS_AND_IDLE));
    const rank = `rank games.csv --items items.csv --covariates ${COVARIATES}`;
    const text = output(
      folder,
      `${rank} --lambda Infinity --all-items --report page.html --title Spring-cup`,
    );
    const page = readFileSync(join(folder, 'page.html'), 'utf8');
    return {
      byDefault: shapeOf(json(folder, rank)),
      table: present(text, ['Rank', 'Interval', 'Score', 'Intrinsic', 'Compared', 'idle']),
      report: present(page, ['<html', 'Spring-cup', 'teamC', '<svg']),
    };
  },

  simulate(folder) {
    writeFile(folder, 'truth.csv', 'to be replaced');
    output(
      folder,
      'simulate --items 5 --covariates 2 --non-zero 1 --comparisons 9 --graph zipf --seed 3 --out . --force',
    );
    const files = ['comparisons.csv', 'items.csv', 'truth.csv'];
    return exactly({
      files: files.map((name) => parseCsv(readFileSync(join(folder, name), 'utf8'))),
      printed: output(folder, 'simulate --items 4 --edge-probability 0.6 --repeats 2'),
    });
  },

  'help, version and exit statuses'(folder) {
    const failure = (line) => {
      const { status, stdout, stderr } = run(folder, line);
      return { status, stdout, code: /\[(\w+)\]$/m.exec(stderr)?.[1] };
    };
    return {
      help: present(output(folder, '--help'), ['rank', 'predict', 'top', 'simulate']),
      version: /^care-rank \d+\.\d+\.\d+\n.*native/.test(output(folder, '--version')),
      badData: failure('rank absent.csv --lambda theory'),
      badUsage: failure('rank absent.csv --lambda cv --level 2'),
    };
  },
};
