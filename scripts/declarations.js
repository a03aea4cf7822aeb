// The public types in one file, which asks nothing of a project's `lib`, `types` or `module`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateDtsBundle } from 'dts-bundle-generator';
import { root } from './tools.js';

/** Node's or the DOM's types fill in the empty interfaces, where a project has them. */
const PREAMBLE = `/// <reference lib="es2020" />
/// <reference lib="es2021.promise" />
/// <reference lib="es2022.error" />
/// <reference lib="esnext.disposable" />
declare global {
  interface AbortSignal {}
  interface URL {}
}
`;

export function writeDeclarations() {
  const [declarations] = generateDtsBundle(
    [
      {
        filePath: join(root, 'dist/index.d.ts'),
        output: { noBanner: true, exportReferencedTypes: false },
      },
    ],
    { preferredConfigPath: join(root, 'tsconfig.json') },
  );
  // An ES module may import CommonJS types but not the reverse, and both must see the same classes.
  writeFileSync(join(root, 'dist/index.d.cts'), PREAMBLE + declarations);
  writeFileSync(join(root, 'dist/index.d.mts'), "export * from './index.cjs';\n");
}
