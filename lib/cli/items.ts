/* `--items` for the commands that can start with no results. */
import type { Command } from 'commander';
import type { Content } from '../serve/items.js';
import { type RunFlags, runOptions, usageError } from './flags.js';
import { type FileFormFlags, textOptions } from './input.js';
import type { Terminal } from './terminal.js';

export interface ItemsFlags extends FileFormFlags, RunFlags {
  items?: string;
  id?: string;
  label?: string;
}

export function addItemsFlags(command: Command, help: string): Command {
  return command
    .optionsGroup('Items:')
    .option('--items <file>', help)
    .option('--id <column>', "the items' ids")
    .option('--label <column>', 'the names to show for them');
}

/** Nothing without `--items`. */
export async function readItems(
  flags: ItemsFlags,
  terminal: Terminal,
): Promise<Map<string, Content> | undefined> {
  const { items, id, label } = flags;
  if (items === undefined && (id ?? label) !== undefined)
    throw usageError(
      '--id and --label name columns of the items table: give its file with --items.',
    );
  if (items === undefined) return undefined;
  const { readContents } = await import('../serve/items.js');
  return readContents(items, { id, label }, textOptions(flags), runOptions(flags, terminal));
}
