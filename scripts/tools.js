import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a command in the package's folder, showing its output, and throws if it fails. */
export function run(command, args, options = {}) {
  // npm's commands are batch files on Windows, which only a shell can start.
  const shell = process.platform === 'win32';
  const { status, signal, error } = spawnSync(command, args, {
    cwd: root,
    stdio: 'inherit',
    shell,
    ...options,
  });
  if (status === 0) return;
  throw new Error(`${command} failed: ${error?.message ?? signal ?? `exit code ${status}`}`);
}

/** The environment for node-gyp: every core, and this Node's own headers to save a download. */
export function gypEnvironment() {
  const prefix = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(prefix, 'include/node/common.gypi'));
  return { JOBS: 'max', ...(hasHeaders && { npm_config_nodedir: prefix }), ...process.env };
}

/** Compiles what has changed into build/Release. Needs the node-gyp that npm puts on PATH. */
export function buildAddon({ clean = false } = {}) {
  const env = { MAKEFLAGS: '--silent', ...gypEnvironment() };
  const steps = clean ? ['rebuild'] : ['configure', 'build'];
  run('node-gyp', [...steps, '--loglevel=error'], { env });
}
