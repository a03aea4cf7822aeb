import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { CareRankError, isError } from '../../support/errors.js';
import { KEEP_EXTERNAL, packageFolder } from '../../support/package.js';
import type { Subcommand } from '../job.js';

/** Where node-gyp leaves the addon, and where the package looks before it tries a prebuilt one. */
const BINARY = 'build/Release/care_rank.node';
const TOOLS =
  process.platform === 'win32'
    ? "Python 3, and Visual Studio's C++ tools with its Clang component"
    : 'a C++17 compiler, make and Python 3';
const NODE_FOLDER = dirname(process.execPath);
const NPM_GYP = 'node_modules/npm/node_modules/node-gyp/bin/node-gyp.js';

const { resolve } = createRequire(import.meta.url);

function buildFailure(reason: string, cause?: unknown): CareRankError {
  return new CareRankError('BUILD_FAILED', `The addon was not built: ${reason}`, { cause });
}

/** Tried in another process, since a binary made for another system may crash. */
function succeeds(script: string, ...words: string[]): boolean {
  return spawnSync(process.execPath, ['-e', script, ...words]).status === 0;
}

/** The node-gyp that the package manager names, or that of Node's own npm, or else one on the PATH. */
function nodeGyp(): string[] {
  const script = [
    process.env.npm_config_node_gyp,
    join(NODE_FOLDER, '../lib', NPM_GYP),
    join(NODE_FOLDER, NPM_GYP),
  ].find((path) => path?.endsWith('.js') && fs.existsSync(path));
  return script ? [process.execPath, script] : ['node-gyp'];
}

/** Every core, and this Node's own headers to save a download. */
function gypEnvironment(): NodeJS.ProcessEnv {
  const prefix = dirname(NODE_FOLDER);
  const hasHeaders = fs.existsSync(join(prefix, 'include/node/common.gypi'));
  return {
    JOBS: 'max',
    MAKEFLAGS: '--silent',
    ...(hasHeaders && { npm_config_nodedir: prefix }),
    ...process.env,
    // Yarn puts its own resolver here, which knows nothing of the folder that is built in.
    NODE_OPTIONS: '',
  };
}

/** The build gets a folder of its own, so it is the same however the package was laid out. */
function copySources(root: string, stage: string): void {
  // A binding.gyp at the top of a package would be taken for an install script.
  const recipe = fs.existsSync(join(root, 'binding.gyp')) ? 'binding.gyp' : 'dist/binding.gyp';
  fs.cpSync(join(root, recipe), join(stage, 'binding.gyp'));
  fs.cpSync(join(root, 'native'), join(stage, 'native'), { recursive: true });
  const headers = dirname(resolve('node-addon-api'));
  fs.cpSync(headers, join(stage, 'node_modules/node-addon-api'), { recursive: true });
}

function compile(stage: string): void {
  const [command, ...script] = nodeGyp();
  const { status, error } = spawnSync(command, [...script, 'rebuild', '--loglevel=error'], {
    cwd: stage,
    env: gypEnvironment(),
    stdio: ['ignore', 2, 2],
    // On Windows the one on the PATH is a batch file, which only a shell can start.
    shell: process.platform === 'win32' && script.length === 0,
  });
  if (error)
    throw buildFailure(`node-gyp did not start (${error.message}). Install it or npm.`, error);
  if (status !== 0) throw buildFailure(`node-gyp failed, as shown above. It needs ${TOOLS}.`);
}

/**
 * It would hide a prebuilt binary, so it is tried first: inside the package, as the temporary folder
 * may not allow loading. It moves by a rename, since a running process may have the old file mapped.
 */
function putInPlace(built: string, root: string): void {
  const trial = join(root, `trial-${process.pid}.node`);
  try {
    fs.cpSync(built, trial);
    if (!succeeds('require(process.argv[1])', trial))
      throw buildFailure('it compiled, but does not load. The package is as it was.');
    fs.mkdirSync(dirname(join(root, BINARY)), { recursive: true });
    fs.renameSync(trial, join(root, BINARY));
  } finally {
    fs.rmSync(trial, { force: true });
  }
}

export const build: Subcommand<{ force?: boolean }> = {
  description: 'compile the native addon, where no prebuilt one fits',
  flags: { [`Options (it needs ${TOOLS}):`]: { '--force': 'compile even if one loads' } },
  examples: ['care-rank build', 'CXX=clang++ care-rank build --force'],
  run(_operands, { force, terminal }) {
    const root = packageFolder();
    if (root === undefined) throw buildFailure(KEEP_EXTERNAL);
    const load = 'require(process.argv[1])(process.argv[2])';
    if (!force && succeeds(load, resolve('node-gyp-build'), root))
      return terminal.note(
        'The native addon already loads. Add --force to compile it all the same.',
      );
    terminal.note('Compiling the native addon, which may take a few minutes.');
    let stage: string | undefined;
    try {
      fs.accessSync(root, fs.constants.W_OK);
      stage = fs.mkdtempSync(join(tmpdir(), 'care-rank-build-'));
      copySources(root, stage);
      compile(stage);
      putInPlace(join(stage, BINARY), root);
    } catch (error) {
      throw isError(error) && 'syscall' in error ? buildFailure(`${error.message}.`, error) : error;
    } finally {
      if (stage) fs.rmSync(stage, { recursive: true, force: true });
    }
    terminal.note(`Built ${join(root, BINARY)}`);
  },
};
