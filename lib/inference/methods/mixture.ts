/* The mixture prior's estimate. It is the paper's fit shrunk, so that fit gives all its noise. */
import type { Analysis } from '../analysis.js';
import type { Kind } from './kind.js';
import { sparseKind } from './sparse.js';

export function mixtureKind(paper: Analysis): Kind {
  const sparse = sparseKind(paper);
  return {
    ...sparse,
    isShrunk: true,
    coefficients: (options) => sparse.coefficients({ ...options, method: 'full' }),
  };
}
