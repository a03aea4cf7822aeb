// Runs every command and program in the guides, in order, as a reader would.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';

const root = fileURLToPath(new URL('..', import.meta.url));
const run = promisify(execFile);
const MAKE_DATA = 'node node_modules/care-rank/examples/guides/make-data.js\n';

/** What each guide must have printed, and the files that it must have written. */
const EXPECTED = {
  'leaderboard.md': [
    [/ 1 +model-[12] /, /rater-1 .*careless/],
    ['board.html', 'coding.csv', 'batch.csv'],
  ],
  'ladder.md': [[/Results picked the opponents/, /'newcomer'/, /"ratings"/], ['games.care']],
  'judging.md': [
    [/127\.0\.0\.1:\d+\/\S+/, /eliab/],
    ['collected.csv', 'round-1.csv', 'results.xlsx'],
  ],
  'forecasts.md': [
    [/Elo/, /win,tie,loss/],
    ['test.html', 'league.care'],
  ],
};

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A folder in which the package is installed. */
function project(t) {
  const cwd = mkdtempSync(join(tmpdir(), 'care-rank-guide-'));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  const bin = join(cwd, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(root, join(cwd, 'node_modules/care-rank'));
  const command = `#!/bin/sh\nexec '${process.execPath}' '${join(root, 'dist/cli/main.js')}' "$@"\n`;
  writeFileSync(join(bin, 'care-rank'), command, { mode: 0o755 });
  return { cwd, env: { ...process.env, PATH: bin + delimiter + process.env.PATH } };
}

/** Returns what it has printed once it listens. */
async function serve(t, command, options, printed) {
  const server = spawn('sh', ['-c', `exec ${command}`], options);
  t.teardown(async () => server.kill() && once(server, 'close'));
  await new Promise((resolve, reject) => {
    server.on('exit', () => reject(new Error(printed.join(''))));
    for (const stream of [server.stdout, server.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        printed.push(text);
        if (text.includes('http://')) resolve();
      });
    }
  });
}

for (const name of readdirSync(join(root, 'docs/guides'))) {
  test(`the guide ${name} works as written`, async (t) => {
    const options = project(t);
    const text = readFileSync(join(root, 'docs/guides', name), 'utf8').replaceAll(
      '8080',
      await freePort(),
    );
    const blocks = [...text.matchAll(/```(sh|js)\n(.*?)```/gs)].map(([, language, code]) => [
      language,
      code,
    ]);
    const printed = [];
    for (const [language, code] of text.includes(MAKE_DATA)
      ? blocks
      : [['sh', MAKE_DATA], ...blocks]) {
      if (code.startsWith('care-rank serve')) {
        await serve(t, code, options, printed);
        continue;
      }
      const { stdout } = await (language === 'js'
        ? run(process.execPath, ['--input-type=module', '-e', code], options)
        : run('sh', ['-ec', code], options));
      printed.push(stdout);
    }
    const [patterns, files] = EXPECTED[name];
    for (const pattern of patterns) t.regex(printed.join(''), pattern);
    for (const file of files) t.true(readFileSync(join(options.cwd, file)).length > 0, file);
  });
}
