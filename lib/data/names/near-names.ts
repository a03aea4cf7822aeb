import { type Control, forEachIndex } from '../../support/control.js';
import { describe } from '../../support/errors.js';
import { NAME_COST } from './names.js';

/** The ways in which one name is often typed or exported as another. */
const SLIPS: [string, (name: string) => string][] = [
  ['Unicode composition', (name) => name.normalize('NFKC')],
  ['case', (name) => name.toLowerCase()],
  ['spaces', (name) => name.replace(/[\s\u200b]+/g, '')],
  ['leading zeros', (name) => name.replace(/^0+(?=\d)/, '')],
  ['a decimal point', (name) => name.replace(/^(\d+)[.,]0+$/, '$1')],
  ['a final full stop', (name) => name.replace(/\.$/, '')],
];

const WITHOUT_SLIPS = /^[a-z1-9][a-z\d_-]*$/;

function withoutSlips(name: string, except?: string): string {
  return SLIPS.reduce((text, [slip, undo]) => (slip === except ? text : undo(text)), name);
}

function difference(one: string, other: string): string {
  const slips = SLIPS.map(([slip]) => slip).filter(
    (slip) => withoutSlips(one, slip) !== withoutSlips(other, slip),
  );
  const how = slips.join(' and ') || 'spacing';
  return `${describe(one)} differs from ${describe(other)} only in ${how}.`;
}

/** A sentence on the first of `names` that is nearly one of `known`, or "". */
export async function nearMiss(
  names: readonly string[],
  known: readonly string[],
  control: Control,
): Promise<string> {
  const wanted = new Map(names.map((name) => [withoutSlips(name), name]));
  let hint = '';
  await forEachIndex(control, known.length, 4 * NAME_COST, (i) => {
    const name = hint ? undefined : wanted.get(withoutSlips(known[i]));
    if (name !== undefined) hint = ` ${difference(name, known[i])}`;
  });
  return hint;
}

/** The names that are nearly the same as another, and a sentence on the first two. */
export async function lookAlikes(
  names: readonly string[],
  control: Control,
): Promise<{ names: string[]; example: string } | undefined> {
  // Most names are their own key, and need not be kept to be compared with the few that are not.
  const byKey = new Map<string, string[]>();
  const plain: string[] = [];
  await forEachIndex(control, names.length, 5 * NAME_COST, (i) => {
    const key = WITHOUT_SLIPS.test(names[i]) ? names[i] : withoutSlips(names[i]);
    if (key === names[i]) plain.push(key);
    else if (byKey.has(key)) byKey.get(key)?.push(names[i]);
    else byKey.set(key, [names[i]]);
  });
  const count = byKey.size > 0 ? plain.length : 0;
  await forEachIndex(control, count, NAME_COST, (i) => byKey.get(plain[i])?.push(plain[i]));
  const found = [...byKey.values()].filter((group) => group.length > 1).flat();
  return found.length > 0 ? { names: found, example: difference(found[0], found[1]) } : undefined;
}
