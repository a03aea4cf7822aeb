import type { Control } from '../../../support/control.js';
import { hash } from '../../../support/hash.js';
import type { Coupling } from '../../engine.js';
import { dot, sumOf } from '../../matrix.js';
import type { Prepared } from './prepared-system.js';

const STEPS = 12;

export async function measureCoupling(prepared: Prepared, control: Control): Promise<Coupling> {
  const matrix = await prepared.schurComplement(control);
  const inverse = matrix.inverseDiagonal;
  const diagonal = inverse.map((value) => (value > 0 ? 1 / value : 0));
  const inner = (a: Float64Array, b: Float64Array): number =>
    diagonal.reduce((sum, weight, slot) => sum + a[slot] * weight * b[slot], 0);
  const centred = (values: Float64Array): Float64Array => {
    const mean = dot(diagonal, values) / sumOf(diagonal);
    return values.map((value) => value - mean);
  };

  const signed = new Float64Array(matrix.size);
  let place = 0;
  for (let slot = 0; slot < signed.length; slot++) {
    if (inverse[slot] === 0) continue;
    const sign = hash(4, place++) & 1 ? 1 : -1;
    signed[slot] = sign * Math.sqrt(inverse[slot]);
  }
  const start = centred(signed);
  const product = new Float64Array(matrix.size);
  const coupling = { largest: 0, inflation: 1 };
  let x = start;
  for (let step = 1; step <= STEPS; step++) {
    const before = inner(x, x);
    await matrix.apply(x, product, 1, control);
    x = centred(x.map((value, slot) => value - inverse[slot] * product[slot]));
    await control.pace();
    coupling.largest = before === 0 ? 0 : Math.sqrt(inner(x, x) / before);
    if (step > 1) coupling.inflation += inner(start, x) / inner(start, start);
  }
  return coupling;
}
