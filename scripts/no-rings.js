/*
 * An ESLint rule against rings of imports. The `no-cycle` of the import plugins passes over
 * `import type`, so this asks TypeScript for a file's imports, of every kind.
 */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** By a file's text, so that an editor never sees stale ones. */
const scanned = new Map();

function importsOf(file, text = existsSync(file) ? readFileSync(file, 'utf8') : '') {
  if (!scanned.has(text)) scanned.set(text, ts.preProcessFile(text).importedFiles);
  return scanned
    .get(text)
    .filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({
      target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')),
      pos,
    }));
}

/** The files on a way from `file` to `goal`, if there is one that avoids those `seen`. */
function pathTo(goal, file, seen) {
  if (file === goal) return [goal];
  if (seen.has(file)) return undefined;
  seen.add(file);
  for (const { target } of importsOf(file)) {
    const rest = pathTo(goal, target, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export default {
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      const seen = new Set();
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const ring = pathTo(filename, target, seen)?.map((file) => relative(cwd, file));
        if (!ring) continue;
        const message = `A ring of imports: ${ring.join(' → ')}. Put what they share below them.`;
        report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
