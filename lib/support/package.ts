import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { CareRankError } from './errors.js';

export const KEEP_EXTERNAL =
  'A bundler has copied care-rank away from its own files. Keep the package external ' +
  '(for esbuild, --external:care-rank), and install it beside the bundle.';

/** The folder that care-rank is installed in, or nothing if this code runs from a bundle. */
export function packageFolder(): string | undefined {
  // A CommonJS bundle has no URL at all.
  const url = String(import.meta.url);
  const isInPlace = /^file:.*\/(dist|lib)\/support\/package\.[jt]s$/.test(url);
  return isInPlace ? fileURLToPath(new URL('../..', url)) : undefined;
}

/** For the `catch` of an `import()` of a part that is loaded on demand. */
export function failedImport(cause: unknown): never {
  const remedy = packageFolder() === undefined ? KEEP_EXTERNAL : 'Install the package again.';
  const message = `A part of care-rank did not load (${String(cause).split('\n')[0]}). ${remedy}`;
  throw new CareRankError('PACKAGE_INCOMPLETE', message, { cause });
}

/** Loads a dependency's CommonJS build without waiting, and keeps it out of dist/index.cjs. */
export function requireLibrary<Library>(name: string): Library {
  try {
    return createRequire(import.meta.url)(name) as Library;
  } catch (cause) {
    return failedImport(cause);
  }
}
