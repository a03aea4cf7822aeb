/*
 * The engine in plain JavaScript, on one thread. Each file follows the file of the same name in
 * native/core, whose comments give the reasons for the algorithms.
 */
import type { Engine } from '../engine.js';
import { assemble } from './assemble.js';
import { bootstrap } from './bootstrap.js';
import { firth } from './firth.js';
import { fit } from './fit.js';
import { fold } from './fold.js';
import { invert } from './inverse.js';
import { merge, relabel } from './merge.js';
import { multiply } from './product.js';
import { countRanks } from './rank-counts.js';
import { takeSnapshot } from './rows.js';
import { solve } from './solve.js';
import { survey } from './survey.js';

export const jsEngine: Engine = {
  name: 'js',
  async fold(rows, control) {
    const snapshot = takeSnapshot(rows);
    if ('invalidRow' in snapshot) return snapshot;
    return { graph: await fold(snapshot.rows, control), selfRows: snapshot.selfRows };
  },
  merge,
  relabel,
  survey,
  fit,
  firth,
  assemble,
  solve,
  bootstrap,
  countRanks,
  multiply,
  invert: ({ matrix }, control) => invert(matrix, control),
};
