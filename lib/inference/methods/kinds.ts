import type { Analysis } from '../analysis.js';
import type { Kind } from './kind.js';
import { mixtureKind } from './mixture.js';
import { pooledKind } from './pooled.js';
import { sparseKind } from './sparse.js';

/** The one place where inference asks what kind of model it has. */
export function kindOf(analysis: Analysis): Kind {
  const { posterior } = analysis.fit;
  if (analysis.paper) return mixtureKind(analysis.paper);
  return posterior ? pooledKind(analysis, posterior) : sparseKind(analysis);
}
