/* Loops over single indexes that pause as `sliced` does, and take the same `cost`. */
import { paced, sliced, type Control, type Steps } from '../support/control.js';

type Visit = (index: number) => void;

export function stepwise(count: number, cost: number, visit: Visit): Steps {
  return sliced(count, cost, (begin, end) => {
    for (let index = begin; index < end; index++) visit(index);
  });
}

export function inTurn(control: Control, count: number, cost: number, visit: Visit): Promise<void> {
  return paced(stepwise(count, cost, visit), control);
}

export async function listOf<T>(
  control: Control,
  count: number,
  cost: number,
  make: (index: number) => T,
): Promise<T[]> {
  const list: T[] = [];
  await inTurn(control, count, cost, (index) => list.push(make(index)));
  return list;
}
