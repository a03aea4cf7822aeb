// Builds prebuilds/ for this platform, and on x64 Linux for arm64 too. `npm pack` runs it.
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gypEnvironment, root, run } from './tools.js';

const CROSS_PREFIX = 'aarch64-linux-gnu-';
const isLinux = process.platform === 'linux';
// prebuildify wipes build/, so it works on a copy and leaves the development build alone.
const stage = join(root, 'build-prebuild');

function prebuild(arch, toolPrefix) {
  const env = { MAKEFLAGS: '--silent', npm_config_loglevel: 'error', ...gypEnvironment() };
  const args = ['--napi', '--strip', '--target', process.versions.node, '--arch', arch];
  if (isLinux) {
    args.push('--tag-libc');
    env.LDFLAGS = `${env.LDFLAGS ?? ''} -O2 -fPIC -fno-builtin ../scripts/old-linux.cpp`;
  }
  if (toolPrefix) {
    Object.assign(env, { CC: `${toolPrefix}gcc`, CXX: `${toolPrefix}g++` });
    env.PREBUILD_STRIP_BIN = `${toolPrefix}strip`;
  }
  // Standard output is left to `npm pack`, whose callers read the tarball's name from it.
  run('prebuildify', [...args, '--out', '..'], { cwd: stage, env, stdio: ['ignore', 2, 2] });
}

const targets = [[process.arch]];
if (isLinux && process.arch === 'x64') {
  rmSync(join(root, 'prebuilds/linux-arm64'), { recursive: true, force: true });
  if (spawnSync(`${CROSS_PREFIX}g++`, ['--version']).status === 0) {
    targets.push(['arm64', CROSS_PREFIX]);
  } else {
    console.warn(`No linux-arm64 prebuild: ${CROSS_PREFIX}g++ is not installed.`);
  }
}

rmSync(stage, { recursive: true, force: true });
for (const path of ['package.json', 'binding.gyp', 'native', 'scripts/old-linux.cpp']) {
  cpSync(join(root, path), join(stage, path), { recursive: true });
}
for (const [arch, toolPrefix] of targets) prebuild(arch, toolPrefix);
rmSync(stage, { recursive: true });
