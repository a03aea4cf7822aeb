import { CareRankError } from '../support/errors.js';

/** For the `catch` of an `import()` of a package that only the server needs. */
export function missingPeer(cause: unknown): never {
  const message =
    `care-rank serve needs two more packages (${String(cause).split('\n')[0]}). ` +
    'Install them beside care-rank: npm install fastify libsql';
  throw new CareRankError('PACKAGE_INCOMPLETE', message, { cause });
}
