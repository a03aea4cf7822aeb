import { Model } from '../index.js';
import type { Named } from '../report/digest.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { suggestion } from '../support/options.js';
import { type FieldFlags, inCategory } from './field.js';
import { labelled, type Labels } from './output.js';
import type { Terminal } from './terminal.js';

/** Finds items by what people call them: an id, or else a label. */
export class Directory {
  readonly #ids = new Set<string>();
  readonly #labels = new Map<string, string>();
  readonly #idsByLabel = new Map<string, string[]>();

  constructor(ids: Iterable<string>, labels: Labels) {
    for (const id of ids) this.add(id, labels?.get(id));
  }

  add(id: string, label: string | undefined): void {
    this.#ids.add(id);
    if (!label) return;
    this.#labels.set(id, label);
    const namesakes = this.#idsByLabel.get(label);
    if (namesakes) namesakes.push(id);
    else this.#idsByLabel.set(label, [id]);
  }

  named(id: string): Named {
    return labelled({ id }, this.#labels);
  }

  /** `place` starts the message of an error, as "pairs.csv, row 3: ". */
  find(typed: string, place = ''): string | undefined {
    if (this.#ids.has(typed)) return typed;
    const name = typed.trim().normalize();
    const ids = this.#ids.has(name) ? [name] : (this.#idsByLabel.get(name) ?? []);
    if (ids.length < 2) return ids[0];
    const message = `${place}${describe(name)} is the label of ${listSome(ids)}. Give one of these ids.`;
    throw new CareRankError('AMBIGUOUS_LABEL', message);
  }

  require(typed: string, place = ''): string {
    const id = this.find(typed, place);
    if (id !== undefined) return id;
    const hint = suggestion(typed, [...this.#idsByLabel.keys(), ...this.#ids]);
    throw new CareRankError(
      'UNKNOWN_ITEM',
      `${place}The model has no item ${describe(typed)}.${hint}`,
    );
  }
}

/** What reading a table of pairs needs. */
export interface Names {
  model: Pick<Model, 'contextNames'>;
  directory: Directory;
}

export interface SavedModel extends Names {
  model: Model;
}

/** The model as of `--at`, and `--in` its category. A caller that asks about a few items chooses the warnings itself. */
export async function openModel(
  path: string,
  flags: FieldFlags,
  terminal: Terminal,
  { warns = true } = {},
): Promise<SavedModel> {
  const latest = inCategory(await Model.load(path), flags);
  const model = flags.at === undefined ? latest : latest.at(flags.at);
  const { labels } = model.dataset.source;
  terminal.labels = labels;
  if (warns) terminal.warn(model.warnings);
  return { model, directory: new Directory(model.ids, labels) };
}
