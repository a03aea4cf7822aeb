// Completes dist/ for packing, after tsc. npm runs it for a tarball and for an install from git.
import { copyFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { writeCommonJs } from './commonjs.js';
import { writeDeclarations } from './declarations.js';
import { root, run } from './tools.js';

/** A clone has no prebuilt binary, so one is compiled if that can be done. */
function tryToCompile() {
  try {
    const stdio = ['ignore', 2, 2];
    run(process.execPath, ['dist/cli/main.js', 'build'], { stdio, shell: false });
  } catch {
    return; // The JavaScript engine will run, with a warning that says what to do.
  }
  const prebuild = `prebuilds/${process.platform}-${process.arch}/care-rank.node`;
  cpSync(join(root, 'build/Release/care_rank.node'), join(root, prebuild));
}

await writeCommonJs();
writeDeclarations();
// For `care-rank build`. At the top of the package, it would be taken for an install script.
copyFileSync(join(root, 'binding.gyp'), join(root, 'dist/binding.gyp'));

// npm sets this while it prepares the clone that an install from git is packed from.
if ('_PACOTE_NO_PREPARE_' in process.env) tryToCompile();
