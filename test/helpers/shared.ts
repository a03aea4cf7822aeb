import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import test from 'ava';

/** A file in the optional folder of public data and reference values beside the project. */
export function sharedPath(name) {
  return fileURLToPath(new URL(`../../../shared/${name}`, import.meta.url));
}

/** Skips visibly where that folder is absent. */
export const sharedTest = existsSync(sharedPath('data')) ? test : test.skip;
