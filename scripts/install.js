// npm's install hook. It never fails: without the addon, the JavaScript engine runs.
import { spawnSync } from 'node:child_process';
import { buildAddon, root } from './tools.js';

/** Tried in another process, since a binary made for another system may crash. */
function addonLoads() {
  const load = "require('node-gyp-build')(process.cwd())";
  return spawnSync(process.execPath, ['-e', load], { cwd: root }).status === 0;
}

// For an install from git, npm first installs a throwaway clone, where a build would be wasted.
const isThrowaway = '_PACOTE_NO_PREPARE_' in process.env;
const fromSource = process.env.npm_config_build_from_source === 'true';

if (!isThrowaway && (fromSource || !addonLoads())) {
  try {
    buildAddon({ clean: true });
  } catch (error) {
    console.warn(
      `care-rank could not build its native addon (${error.message}), so the slower JavaScript ` +
        'engine will run. Install a C++17 compiler, make and Python, then run "npm rebuild care-rank".',
    );
  }
}
