import { CareRankError, isError, type Warning } from '../support/errors.js';
import { checkChoice } from '../support/options.js';
import { KEEP_EXTERNAL, packageFolder } from '../support/package.js';
import { loadAddon } from './addon.js';
import type { Backend, Engine } from './engine.js';
import { jsEngine } from './js/index.js';
import { nativeEngine } from './native.js';
import { poolSize } from './threads.js';

const CHOICES = ['auto', 'native', 'js'] as const;
const BUILD =
  'Install a C++17 compiler, make and Python, then run "npx care-rank build" ' +
  '(or "pnpm care-rank build", or "yarn care-rank build").';
const OPT_OUT = "To choose JavaScript on purpose, pass backend: 'js' or set CARE_RANK_BACKEND=js.";

let fallbackAnnounced = false;

/** Warns of `JS_FALLBACK`, where JavaScript runs only because the addon is missing. */
export function selectEngine(requested: unknown = 'auto'): { engine: Engine; warnings: Warning[] } {
  let backend = checkChoice('backend', requested, CHOICES);
  if (backend === 'auto') {
    backend = checkChoice('CARE_RANK_BACKEND', process.env.CARE_RANK_BACKEND || 'auto', CHOICES);
  }
  if (backend === 'js') return { engine: jsEngine, warnings: [] };
  const addon = loadAddon();
  if (!isError(addon)) return { engine: nativeEngine(addon), warnings: [] };

  const problem = `care-rank's native addon did not load (${addon.message.split('\n')[0]})`;
  const remedy = `${packageFolder() === undefined ? KEEP_EXTERNAL : BUILD} ${OPT_OUT}`;
  if (backend === 'native') {
    throw new CareRankError('NATIVE_UNAVAILABLE', `${problem}. ${remedy}`, { cause: addon });
  }
  const message = `${problem}, so the slower JavaScript engine is running. ${remedy}`;
  if (!fallbackAnnounced) process.emitWarning(message, { code: 'JS_FALLBACK' });
  fallbackAnnounced = true;
  return { engine: jsEngine, warnings: [{ code: 'JS_FALLBACK', message }] };
}

export interface BackendInfo {
  backend: Backend;
  /** The vector kernels in use. */
  simd: 'avx512' | 'avx2' | 'baseline' | 'none';
  /** What does the large dense products. */
  dense: 'openblas' | 'eigen' | 'js';
  /** The size of the shared thread pool. */
  threads: number;
}

/** What a call with `backend: 'auto'` runs on. */
export function backendInfo(): BackendInfo {
  const addon = selectEngine().engine.name === 'native' ? loadAddon() : undefined;
  if (addon === undefined || isError(addon)) {
    return { backend: 'js', simd: 'none', dense: 'js', threads: 1 };
  }
  return { backend: 'native', ...addon.describe(), threads: poolSize() };
}
