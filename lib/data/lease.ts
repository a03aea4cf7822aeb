import { releaseArrays } from '../engine/addon.js';
import { fieldsOf } from '../engine/rankings.js';
import { CareRankError } from '../support/errors.js';
import { type DatasetState, graphsOf } from './state.js';

/** A hold on a state's graph. Releasing twice is harmless. */
export interface Lease {
  readonly state: DatasetState;
  release(): void;
}

const holders = new WeakMap<DatasetState, number>();

export function disposedError(): CareRankError {
  return new CareRankError('DISPOSED', 'This Dataset has been disposed.');
}

/**
 * Keeps the graph alive for a Dataset, a Model or a call in flight. The last release frees it at
 * once; a lease that is never released leaves that to the garbage collector.
 */
export function lease(state: DatasetState): Lease {
  const count = holders.get(state);
  if (count === 0) throw disposedError();
  holders.set(state, (count ?? 0) + 1);
  let held = true;
  return {
    state,
    release(): void {
      if (!held) return;
      held = false;
      const left = (holders.get(state) ?? 1) - 1;
      holders.set(state, left);
      if (left === 0) releaseArrays(graphsOf(state).flatMap(fieldsOf));
    },
  };
}
