import type { Control } from '../../../support/control.js';
import { range, sortIndexes } from '../../../support/sort.js';
import { addScaled, dot } from '../../matrix.js';
import { solvePosed } from '../linalg/iterative.js';
import type { Conditioning } from '../linalg/operator.js';
import { schurComplement, type BorderedMatrix } from '../model/schur.js';

const MAX_ROUNDS = 30;
const PROXIMAL_STEPS_PER_ROUND = 12;
const FACE_DAMPING = 1e-8;

export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** How far a coordinate with this value and gradient is from optimal under the penalty. */
export function violation(value: number, gradient: number, lambda: number): number {
  if (value !== 0) return gradient + (value > 0 ? lambda : -lambda);
  return gradient - clamp(gradient, -lambda, lambda);
}

/** Minimises gradient'(a − α) + ½·(a − α)'·S·(a − α) + λ‖a‖₁. All vectors are by node. */
export interface LassoProblem {
  newton: BorderedMatrix;
  workingSet: Uint32Array;
  alpha: Float64Array;
  gradient: Float64Array;
  lambda: number;
  tolerance: number;
}

/** A point of the model, by slot, with the gradient of its smooth part. */
interface Iterate {
  value: Float64Array;
  gradient: Float64Array;
}

function copyOf({ value, gradient }: Iterate): Iterate {
  return { value: value.slice(), gradient: gradient.slice() };
}

export async function solveLasso(
  { newton, workingSet, alpha, gradient: slopes, lambda, tolerance }: LassoProblem,
  conditioning: Conditioning,
  control: Control,
): Promise<Float64Array> {
  const system = await schurComplement(newton, workingSet, control);
  const { inverseDiagonal } = system;
  const size = inverseDiagonal.length;
  const origin = { value: system.gather(alpha), gradient: system.gather(slopes) };
  const change = new Float64Array(size);
  let current = copyOf(origin);
  let kappa = 1.05;

  function blank(): Iterate {
    return { value: new Float64Array(size), gradient: new Float64Array(size) };
  }

  function violationAt(i: number): number {
    return violation(current.value[i], current.gradient[i], lambda);
  }

  function violationSize(): number {
    let sum = 0;
    for (let i = 0; i < size; i++) sum += violationAt(i) ** 2 * inverseDiagonal[i];
    return sum;
  }

  async function findGradient({ value, gradient }: Iterate): Promise<void> {
    change.set(value);
    addScaled(change, -1, origin.value);
    await system.apply(change, gradient, 1, control);
    addScaled(gradient, 1, origin.gradient);
  }

  async function proximalStep(from: Iterate, to: Iterate): Promise<void> {
    for (; ; kappa = Math.min(2, kappa * 1.25)) {
      for (let i = 0; i < size; i++) {
        const length = inverseDiagonal[i] / kappa;
        const reach = length * lambda;
        const moved = from.value[i] - length * from.gradient[i];
        to.value[i] = moved - clamp(moved, -reach, reach);
      }
      await findGradient(to);
      let met = 0;
      let allowed = 0;
      for (let i = 0; i < size; i++) {
        if (inverseDiagonal[i] === 0) continue;
        const step = to.value[i] - from.value[i];
        met += step * (to.gradient[i] - from.gradient[i]);
        allowed += (step * step) / inverseDiagonal[i];
      }
      if (kappa === 2 || met <= kappa * allowed) return;
    }
  }

  async function takeProximalSteps(target: number): Promise<boolean> {
    const ahead = copyOf(current);
    let spare = blank();
    let last = violationSize();
    for (let step = 0, streak = 0; step < PROXIMAL_STEPS_PER_ROUND && last > target; step++) {
      const previous = current;
      const next = spare;
      await proximalStep(ahead, next);
      let uphill = 0;
      for (let i = 0; i < size; i++) {
        if (inverseDiagonal[i] === 0) continue;
        const value = next.value[i];
        uphill += ((ahead.value[i] - value) * (value - previous.value[i])) / inverseDiagonal[i];
      }
      current = next;
      spare = previous;
      const left = violationSize();
      streak = uphill > 0 || left < last / 10 ? 0 : streak + 1;
      last = left;
      const momentum = streak / (streak + 3);
      for (let i = 0; i < size; i++) {
        ahead.value[i] = next.value[i] + momentum * (next.value[i] - previous.value[i]);
        ahead.gradient[i] = next.gradient[i] + momentum * (next.gradient[i] - previous.gradient[i]);
      }
    }
    return last <= target;
  }

  /** The Newton direction on the non-zero α, by slot. */
  async function faceDirection(accuracy: number): Promise<Float64Array> {
    const support = system.nodes.filter((_, i) => current.value[i] !== 0);
    const byNode = new Float64Array(alpha.length);
    system.nodes.forEach((node, i) => {
      byNode[node] = -violationAt(i);
    });
    const face = await schurComplement(newton, support, control, FACE_DAMPING);
    const rightSide = face.gather(byNode);
    const { solution } = await solvePosed(face, conditioning, rightSide, accuracy, control);
    face.scatter(solution, byNode.fill(0));
    return system.gather(byNode);
  }

  /** The least of the model along a direction, which may pass through changes of sign. */
  async function searchLine(direction: Float64Array): Promise<Iterate> {
    const product = new Float64Array(size);
    await system.apply(direction, product, 1, control);
    const curvature = dot(direction, product);
    let slope = direction.reduce((sum, step, i) => sum + step * violationAt(i), 0);
    const crossings = direction.map((step, i) => -current.value[i] / step);
    const kinks = range(size).filter((i) => crossings[i] > 0 && crossings[i] < 1);
    const ordered = await sortIndexes(kinks, (a, b) => crossings[a] - crossings[b], control);
    let length = 0;
    let zeroed = -1;
    for (const i of ordered) {
      if (slope + crossings[i] * curvature >= 0) break;
      slope += 2 * lambda * Math.abs(direction[i]);
      length = crossings[i];
      zeroed = i;
    }
    if (slope + length * curvature < 0) {
      length = slope + curvature <= 0 ? 1 : -slope / curvature;
      zeroed = -1;
    }
    const found = copyOf(current);
    addScaled(found.value, length, direction);
    addScaled(found.gradient, length, product);
    if (zeroed >= 0) found.value[zeroed] = 0;
    return found;
  }

  function gainOf(other: Iterate): number {
    const { value, gradient } = current;
    let rise = 0;
    for (let i = 0; i < value.length; i++) {
      rise +=
        ((other.gradient[i] + gradient[i]) / 2) * (other.value[i] - value[i]) +
        lambda * (Math.abs(other.value[i]) - Math.abs(value[i]));
    }
    return -rise;
  }

  async function takeFaceStep(accuracy: number): Promise<void> {
    const { value, gradient } = current;
    if (lambda === 0) {
      const step = await solvePosed(system, conditioning, gradient.slice(), accuracy, control);
      return addScaled(value, -1, step.solution);
    }
    const direction = await faceDirection(accuracy);
    const alongLine = await searchLine(direction);
    const clipped = blank();
    value.forEach((own, i) => {
      clipped.value[i] = (own + direction[i]) * own > 0 ? own + direction[i] : 0;
    });
    await findGradient(clipped);
    current = gainOf(clipped) > gainOf(alongLine) ? clipped : alongLine;
  }

  const target = violationSize() * tolerance ** 2;
  for (let round = 0; round < MAX_ROUNDS && target > 0; round++) {
    if (lambda > 0 && (await takeProximalSteps(target))) break;
    await takeFaceStep(clamp(Math.sqrt(target / violationSize()) / 2, 1e-4, 0.1));
    if (lambda === 0 || violationSize() <= target) break;
  }
  return system.scatter(current.value, new Float64Array(alpha.length));
}
