/* A saved model, and the items that people name in it. */
import { type Eligible, type EligibleOptions, Model } from '../index.js';
import type { Named } from '../report/digest.js';
import { scaleFor } from '../report/scale.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { suggestion } from '../support/options.js';
import { refuseIf } from './flags.js';
import type { Job } from './job.js';

/** Finds items by what people call them: an id, or else a label. */
export class Directory {
  readonly #labels = new Map<string, string | undefined>();
  readonly #idsByLabel = new Map<string, string[]>();

  constructor(ids: Iterable<string> = [], labels?: ReadonlyMap<string, string>) {
    for (const id of ids) this.add(id, labels?.get(id));
  }

  add(id: string, label: string | undefined): void {
    this.#labels.set(id, label);
    if (!label) return;
    const namesakes = this.#idsByLabel.get(label);
    if (namesakes) namesakes.push(id);
    else this.#idsByLabel.set(label, [id]);
  }

  named(id: string): Named {
    const label = this.#labels.get(id);
    return label ? { id, label } : { id };
  }

  /** `place` starts the message of an error, as "pairs.csv, row 3: ". */
  find(typed: string, place = ''): string | undefined {
    if (this.#labels.has(typed)) return typed;
    const name = typed.trim().normalize();
    const ids = this.#labels.has(name) ? [name] : (this.#idsByLabel.get(name) ?? []);
    if (ids.length < 2) return ids[0];
    const message = `${place}${describe(name)} is the label of ${listSome(ids)}. Give one of these ids.`;
    throw new CareRankError('AMBIGUOUS_LABEL', message);
  }

  require(typed: string, place = ''): Named {
    const id = this.find(typed, place);
    if (id !== undefined) return this.named(id);
    const hint = suggestion(typed, [...this.#idsByLabel.keys(), ...this.#labels.keys()]);
    const message = `${place}The model has no item ${describe(typed)}.${hint}`;
    throw new CareRankError('UNKNOWN_ITEM', message);
  }
}

export interface Saved {
  model: Model;
  directory: Directory;
}

export function inCategory(model: Model, job: Job): Model {
  return job.in === undefined ? model : model.within(job.in.trim().normalize());
}

/** The model as of `--at`, and `--in` its category. The caller picks the warnings that bear on it. */
export async function openModel(path: string, job: Job): Promise<Saved> {
  const latest = inCategory(await Model.load(path), job);
  const model = job.at === undefined ? latest : latest.at(job.at);
  const { labels } = model.dataset.source;
  job.terminal.labels = labels;
  return { model, directory: new Directory(model.ids, labels) };
}

export function noteLeftOff({ leftOff, note }: Omit<Eligible, 'ids'>, job: Job): void {
  const isUnasked = leftOff.idle > 0 && job.activeSince === undefined;
  if (note)
    job.terminal.note(note + (isUnasked ? ' --active-since or --all-items changes that.' : ''));
}

/** The items ranked against each other. Says on the terminal how many are left off. */
export function fieldOf(model: Model, job: Job, more?: EligibleOptions): Eligible {
  const { activeSince, minComparisons, allItems } = job;
  const field = model.eligible({ activeSince, minComparisons, allItems, ...more });
  noteLeftOff(field, job);
  return field;
}

export type Anchor = Named & { score: number };

/** The item, and its score in log-odds. A name may itself hold "=". */
export function findAnchor(directory: Directory, text: string, job: Job): Anchor {
  const at = directory.find(text) === undefined ? text.lastIndexOf('=') : -1;
  if (at < 0) return { ...directory.require(text, '--anchor: '), score: 0 };
  const typed = text.slice(at + 1);
  const isNumber = typed.trim() !== '' && Number.isFinite(Number(typed));
  refuseIf(!isNumber, `--anchor expects a number after "=", but has ${describe(typed)}.`);
  const { origin, unit } = scaleFor(job);
  const score = (Number(typed) - origin) / unit;
  return { ...directory.require(text.slice(0, at), '--anchor: '), score };
}

/** Only differences of scores mean anything, so `shift` may be added to all that are shown. */
export function anchoring(
  { model, directory }: Saved,
  job: Job,
): { anchor?: Anchor; shift: number } {
  if (job.anchor === undefined) return { shift: 0 };
  const anchor = findAnchor(directory, job.anchor, job);
  return { anchor, shift: anchor.score - model.score(anchor.id) };
}
