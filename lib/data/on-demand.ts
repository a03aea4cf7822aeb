import { createRequire } from 'node:module';
import { failedImport } from '../support/package.js';

/** Loads a dependency's CommonJS build without waiting, and keeps it out of dist/index.cjs. */
export function requireLibrary<Library>(name: string): Library {
  try {
    return createRequire(import.meta.url)(name) as Library;
  } catch (cause) {
    return failedImport(cause);
  }
}
