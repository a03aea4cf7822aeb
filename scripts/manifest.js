// Takes `prepare` out of package.json while a tarball is packed; with --restore, puts it back.
// Only an install from git needs that script, but npm would ask the tarball's users to approve it.
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './tools.js';

const path = join(root, 'package.json');
const backup = join(root, 'build-pack/package.json');

if (process.argv.includes('--restore')) {
  renameSync(backup, path);
  rmSync(dirname(backup), { recursive: true });
} else {
  cpSync(path, backup);
  const manifest = JSON.parse(readFileSync(path, 'utf8'));
  delete manifest.scripts.prepare;
  writeFileSync(path, `${JSON.stringify(manifest, undefined, 2)}\n`);
}
