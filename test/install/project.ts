import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { parquetWriteBuffer } from 'hyparquet-writer';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), 'care-rank-install-'));

export function removeScratch() {
  rmSync(scratch, { recursive: true, force: true });
}

/** A user's shell: nothing of this checkout, and nothing from the npm script that runs the tests. */
const PATH = process.env.PATH.split(delimiter).filter((folder) => !/node_modules/.test(folder));
const userEnvironment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_|CARE_RANK_|NODE_OPTIONS|INIT_CWD)/.test(name),
    ),
  ),
  PATH: PATH.join(delimiter),
  npm_config_prefer_offline: 'true',
};

export function run(cwd, command, args, env = {}) {
  const options = { cwd, env: { ...userEnvironment, ...env }, maxBuffer: 1 << 26 };
  return promisify(execFile)(command, args, options);
}

export function newFolder(name, files = {}) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

/** 30,000 games in one row group, which is enough to start the decoding worker. */
function parquetGames() {
  const rows = 30000;
  const column = (name, shift) => ({
    name,
    type: 'STRING',
    data: Array.from({ length: rows }, (_, row) => `p${(row + shift * (1 + (row % 3))) % 7}`),
  });
  const columnData = [column('winner', 0), column('loser', 1)];
  return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: rows }));
}

/** A project with no dependencies, but with the programs and their data. */
export function newProject(name) {
  const folder = newFolder(name, {
    'package.json': '{ "private": true }',
    'games.parquet': parquetGames(),
  });
  cpSync(new URL('programs', import.meta.url), folder, { recursive: true });
  cpSync(join(checkout, 'examples/simulated'), folder, { recursive: true });
  return folder;
}

/** A new repository of the working tree as it stands, with nothing built or installed. */
export async function snapshot() {
  const folder = newFolder('repository');
  const { stdout } = await run(checkout, 'git', ['ls-files', '-z', '-co', '--exclude-standard']);
  for (const file of stdout.split('\0').filter(Boolean)) {
    if (existsSync(join(checkout, file))) cpSync(join(checkout, file), join(folder, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  await run(folder, 'git', ['init', '--quiet']);
  await run(folder, 'git', ['add', '.']);
  await run(folder, 'git', [...author, 'commit', '--quiet', '--no-gpg-sign', '-m', 'Snapshot']);
  return folder;
}

/** The environment of a machine with Node and npm, but no compiler, make, Python or OpenBLAS. */
export function bareMachine() {
  // The loader stops at the first file with the name it wants, and cannot load an empty one.
  const folder = newFolder('bare', { 'libopenblas.so.0': '', 'libopenblas.so': '' });
  for (const tool of ['node', 'npm', 'sh']) {
    const home = PATH.find((candidate) => existsSync(join(candidate, tool)));
    symlinkSync(join(home, tool), join(folder, tool));
  }
  return { PATH: folder, LD_LIBRARY_PATH: folder };
}
