import type { Control } from '../support/control.js';
import { CareRankError, isError } from '../support/errors.js';
import type { Addon, Operation } from './addon.js';
import type { Bootstrap, Covariance, Engine, Solution } from './engine.js';

const PROGRESS_POLL_MS = 50;

/** The binding's errors are plain ones with a code. */
function coded(error: unknown): unknown {
  if (!isError(error) || !('code' in error)) return error;
  return new CareRankError(String(error.code), error.message);
}

/** Settles only once the job has stopped, so that the caller may then free the request. */
async function runJob(
  addon: Addon,
  operation: Operation,
  request: object,
  control: Control,
): Promise<unknown> {
  const { signal } = control;
  signal.throwIfAborted();
  let id = 0;
  const cancel = (): void => addon.cancel(id);
  signal.addEventListener('abort', cancel);
  const poll = setInterval(() => {
    const { done, total } = addon.progress(id);
    if (total > 0) control.progress(done, total);
  }, PROGRESS_POLL_MS);
  try {
    const job = addon.start(operation, request, control.threads);
    id = job.id;
    return await job.result;
  } catch (error) {
    throw signal.aborted ? signal.reason : coded(error);
  } finally {
    clearInterval(poll);
    signal.removeEventListener('abort', cancel);
  }
}

export function nativeEngine(addon: Addon): Engine {
  const job =
    <Result>(operation: Operation) =>
    (request: object, control: Control): Promise<Result> =>
      runJob(addon, operation, request, control) as Promise<Result>;
  return {
    name: 'native',
    fold: job('fold'),
    refold: job('refold'),
    survey: job('survey'),
    fit: job('fit'),
    firth: job('firth'),
    fitPooled: job('fitPooled'),
    stationary: job('stationary'),
    mixtureMoments: job('mixtureMoments'),
    assemble: job('assemble'),
    async prepare(system, control) {
      const handle = await job<object>('prepare')(system, control);
      // The handle reads the system's arrays, so the two stay together.
      const prepared = { handle, system };
      return {
        solve: (request, own) => job<Solution>('solve')({ ...request, prepared }, own),
        covariance: (request, own) => job<Covariance>('covariance')({ ...request, prepared }, own),
        bootstrap: (request, own) => job<Bootstrap>('bootstrap')({ ...request, prepared }, own),
        release: () => addon.release(handle),
      };
    },
    countRanks: job('countRanks'),
    multiply: job('multiply'),
    invert: job('invert'),
  };
}
