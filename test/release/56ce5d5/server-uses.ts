// Clients written against the example server of commit 56ce5d5. The estimate behind it may improve,
// so what is promised is its routes, their fields and statuses, and that no result is lost.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { writeFile } from '../league.js';
import { exactly, shapeOf } from '../match.js';
import { savedSeasons } from './library-uses.js';

const MAIN = fileURLToPath(new URL('../../../examples/server/main.js', import.meta.url));

function addressOf(child) {
  return new Promise((resolve, reject) => {
    let printed = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        printed += text;
        const address = /(http:\/\/127\.0\.0\.1:\d+)\D/.exec(printed)?.[1];
        if (address) resolve(address);
      });
    }
    child.on('close', () => reject(new Error(`The server ended: ${printed}`)));
  });
}

/** Starts the server in `folder`, and gives `use` a function that sends it a request. */
export async function serving(folder, { words = [], env = {} }, use) {
  const options = { cwd: folder, env: { ...process.env, PORT: '0', ...env } };
  const child = spawn(process.execPath, [MAIN, ...words], options);
  const closed = once(child, 'close');
  try {
    const address = await addressOf(child);
    return await use(async (path, body, headers) => {
      const post = body && { method: 'POST', body: body.text ?? JSON.stringify(body), headers };
      const response = await fetch(address + path, post);
      const [type] = response.headers.get('content-type').split(';');
      const text = await response.text();
      return {
        status: response.status,
        type,
        body: type === 'application/json' ? JSON.parse(text) : text,
      };
    });
  } finally {
    child.kill();
    await closed;
  }
}

async function settled(ask) {
  for (;;) {
    const { body } = await ask('/status');
    if (!body.refitting) return body;
    await setTimeout(20);
  }
}

const shape = ({ body, ...head }) => ({ ...head, body: shapeOf(body) });

async function leaders(ask) {
  return (await ask('/likely?top=1')).body.rows.map(({ id }) => id);
}

function copyJournal(name, path) {
  copyFileSync(new URL(name, import.meta.url), path);
}

export const SERVER_USES = {
  "the example server's routes"(folder) {
    writeFile(folder, 'model.care', savedSeasons());
    const vote = { a: 'teamA', b: 'teamB', outcome: 1 };
    const batch = { comparisons: [{ winner: 'teamA', loser: 'teamC', time: '2024-01-31' }] };
    return serving(folder, { words: ['model.care'] }, async (ask) => {
      const answers = { before: exactly(await settled(ask)) };
      for (const path of [
        '/probability?a=teamA&b=teamB',
        '/likely?top=3&k=2',
        '/leaderboard?top=3',
        '/history?id=teamA',
        '/pair?k=3&not=teamA&not=teamB',
        '/',
      ]) {
        answers[path] = shape(await ask(path));
      }
      answers.rows = (await ask('/leaderboard?top=3')).body.length;
      answers.batch = await ask('/comparisons', batch);
      answers.after = exactly(await settled(ask));
      answers.vote = await ask('/votes', vote);
      answers.refusals = [
        await ask('/absent'),
        await ask('/probability?a=teamA&b=nobody'),
        await ask('/likely?top=0'),
        await ask('/votes', { ...vote, b: 'nobody' }),
        await ask('/comparisons', { text: '{' }),
        await ask('/votes', vote, { origin: 'http://other.invalid' }),
      ];
      answers.comparisons = (await settled(ask)).comparisons;
      return answers;
    });
  },

  async "a saved model's journal is taken in, whole and once"(folder) {
    writeFile(folder, 'model.care', savedSeasons());
    copyJournal('seasons.votes.jsonl', join(folder, 'model.care.votes.jsonl'));
    const look = async (ask) => ({
      status: exactly(await settled(ask)),
      leaders: await leaders(ask),
    });
    const start = () => serving(folder, { words: ['model.care'] }, look);
    return [await start(), await start()];
  },

  async "the fruit's journal is taken in, by its usual name or by JOURNAL"(folder) {
    const count = async (ask) => (await settled(ask)).comparisons;
    const atFirst = await serving(folder, { env: { JOURNAL: 'empty.jsonl' } }, count);
    const look = async (ask) => ({
      added: (await count(ask)) - atFirst,
      leaders: await leaders(ask),
    });
    copyJournal('fruit.votes.jsonl', join(folder, 'named.jsonl'));
    const named = await serving(folder, { env: { JOURNAL: 'named.jsonl' } }, look);
    copyJournal('fruit.votes.jsonl', join(folder, 'fruit.votes.jsonl'));
    return { named, usual: await serving(folder, {}, look) };
  },
};
