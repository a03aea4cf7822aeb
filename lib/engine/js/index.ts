/*
 * The engine in plain JavaScript, on one thread. Each folder follows that of the same name in
 * native/core, whose comments give the reasons for the algorithms.
 */
import type { Engine } from '../engine.js';
import { assemble } from './model/likelihood.js';
import { mixtureMoments } from './infer/mixture.js';
import { fitPooled } from './optimise/pooled.js';
import { firth } from './optimise/newton.js';
import { fit } from './optimise/proximal-newton.js';
import { invert } from './linalg/inverse.js';
import { foldRows, refold } from './records/rows.js';
import { multiply } from './linalg/product.js';
import { countRanks } from './infer/rank-counts.js';
import { reduceDraws } from './infer/bootstrap.js';
import { sample } from './infer/sampler.js';
import { Prepared } from './infer/prepared-system.js';
import { stationary } from './optimise/spectral.js';
import { paced } from '../../support/control.js';
import { surveyOf } from '../passes/survey.js';

export const jsEngine: Engine = {
  name: 'js',
  fold: foldRows,
  refold,
  survey: ({ graph }, control) => paced(surveyOf(graph), control),
  fit,
  firth,
  fitPooled,
  stationary,
  mixtureMoments,
  assemble,
  async prepare(system) {
    const prepared = new Prepared(system);
    return {
      solve: (request, control) => prepared.solve(request, control),
      covariance: ({ nodes }, control) => prepared.covariance(nodes, control),
      bootstrap: (request, control) =>
        sample(prepared, request, (blocks) => reduceDraws(blocks, request, control), control),
      release: () => undefined,
    };
  },
  countRanks,
  multiply,
  invert: ({ matrix }, control) => invert(matrix, control),
};
