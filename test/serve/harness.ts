import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createApp, League } from '../../lib/serve/index.js';
import { projectPath, spawnCommand, temporaryFolder } from '../cli/harness.js';

const parsed = (text, type) =>
  type?.startsWith('application/json') && text ? JSON.parse(text) : text;

/** The server in this process. It listens nowhere: requests are handed to it. */
export async function appFor(t, { db = undefined, token = undefined, rate = 1e6, ...setup } = {}) {
  db ??= join(temporaryFolder(t), 'results.db');
  const errors = [];
  const options = { onError: (error) => errors.push(error) };
  const league = await League.open(db, { items: new Map(), options, ...setup });
  const app = await createApp(league, { token, rate });
  t.teardown(() => app.close());
  async function ask(line, body?, headers?) {
    const [method, url] = line.split(' ');
    const payload = typeof body === 'string' ? body : JSON.stringify(body);
    const reply = await app.inject({ method, url, payload, headers });
    const answer = parsed(reply.body, reply.headers['content-type']);
    return { status: reply.statusCode, headers: reply.headers, body: answer };
  }
  return { db, league, errors, ask, close: () => app.close() };
}

/** The built command on a free loopback port. `blocks` caps the size of any file that it writes. */
export async function started(t, words, { blocks = undefined } = {}) {
  const command = ['serve', ...words, '--port', '0'];
  const capped = `ulimit -f ${blocks}; exec "$0" "$@"`;
  const main = projectPath('dist/cli/main.js');
  const { child, finished } = blocks
    ? spawnCommand([process.execPath, main, ...command], {
        program: 'sh',
        node: ['-c'],
        main: capped,
      })
    : spawnCommand(command);
  const stop = (signal = 'SIGKILL') => (child.kill(signal), finished);
  t.teardown(() => stop());
  const printed = await Promise.race([
    new Promise<string>((resolve) => child.stdout.once('data', resolve)),
    finished.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  const [origin, ...links] = printed.match(/http:\S+/g);
  async function ask(line, body?, headers?) {
    const [method, path] = line.split(' ');
    const reply = await fetch(origin + path, { method, body: JSON.stringify(body), headers });
    return {
      status: reply.status,
      body: parsed(await reply.text(), reply.headers.get('content-type')),
    };
  }
  return { origin, links, ask, stop };
}

export async function settled(ask) {
  for (;;) {
    const { body } = await ask('GET /status');
    if (!body.refitting) return body;
    await sleep(20);
  }
}
