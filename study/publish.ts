/* Puts findings into docs/study.md, each table in place of the one below its marker. */
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import type { Findings } from './runs.js';

const PAGE = new URL('../docs/study.md', import.meta.url);

export async function tidy(markdown: string): Promise<string> {
  const filepath = fileURLToPath(PAGE);
  return format(markdown, { ...(await resolveConfig(filepath)), filepath });
}

export async function publish({ tables, plots = {} }: Findings): Promise<void> {
  let page = await readFile(PAGE, 'utf8');
  for (const [name, table] of Object.entries(tables)) {
    const place = new RegExp(`(<!-- ${name} -->\\n\\n)(\\|.*\\n)+`);
    if (!place.test(page)) throw new Error(`docs/study.md has no place for the table ${name}.`);
    page = page.replace(place, `$1${table}\n`);
  }
  await writeFile(PAGE, await tidy(page));
  for (const [name, svg] of Object.entries(plots)) await writeFile(new URL(name, PAGE), svg);
}
