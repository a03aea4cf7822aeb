import { type Control, inSlices } from '../../support/control.js';
import { CareRankError, describe, listSome } from '../../support/errors.js';
import { detach, type Indexed, NAME_COST } from '../names/names.js';
import { toId } from '../values.js';

/** Checks that the values are distinct ids. `where` words the place of an index. */
export async function indexItems(
  values: readonly unknown[],
  where: (index: number) => string,
  control: Control,
): Promise<Indexed> {
  const ids: string[] = [];
  const indexOf = new Map<string, number>();
  const repeated = new Set<string>();
  let example = '';
  const place = (): string => where(ids.length);
  await inSlices(control, values.length, NAME_COST, (begin, end) => {
    for (let i = begin; i < end; i++) {
      const id = detach(toId(values[i], place));
      const size = indexOf.size;
      indexOf.set(id, i);
      if (indexOf.size === size) {
        example ||= `${where(i)}: the id ${describe(id)} is also at ${where(ids.indexOf(id))}.`;
        repeated.add(id);
      }
      ids.push(id);
    }
  });
  if (repeated.size === 0) return { ids, indexOf };
  const all = repeated.size > 1 ? ` Repeated ids: ${listSome([...repeated])}.` : '';
  throw new CareRankError('DUPLICATE_ID', `${example} Each item must be listed once.${all}`);
}
