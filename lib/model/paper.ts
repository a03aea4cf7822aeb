/* A model from `rank` answers the paper's questions with the paper's fit, which it makes when asked. */
import type { Task } from '../engine/task.js';
import type { Problem } from '../fitted/problem.js';
import type { Analysis, Fitted } from '../inference/analysis.js';
import { CareRankError } from '../support/errors.js';
import { fittedFrom } from './contents.js';
import { refuseTeams } from './pooled/options.js';
import { fitSparse, SPARSE_DEFAULTS } from './sparse.js';
import { tune } from './tuning.js';

const PAPERS_CALLS = ['goodnessOfFit', 'intrinsicScores', 'refit'];
const PAPERS_METHODS = ['debiased', 'refit', 'full'];

/** With `fit`'s defaults, so that it follows from the data alone and need not be saved. */
export async function paperFit(problem: Problem): Promise<Fitted> {
  const { data, task } = problem;
  refuseTeams(data);
  const [fit] = await fitSparse(
    problem,
    [await tune(problem, 'cv', SPARSE_DEFAULTS)],
    SPARSE_DEFAULTS,
  );
  return fittedFrom({ data, fit }, task);
}

/** The paper's fit behind a model, which `make` gives the first time. */
export function paperOf(
  { cache }: Fitted,
  task: Task,
  make: () => Promise<Fitted>,
): Promise<Fitted> {
  const own = async (): Promise<Fitted> => {
    const paper = await make();
    cache.own(paper.cache);
    return paper;
  };
  return cache.get(`${task.engine.name} paper`, own, task.signal);
}

/** The analysis that answers a call: the model's own, or that of the paper's fit. */
export async function answering(analysis: Analysis, call: string): Promise<Analysis> {
  const { fitted, fit, options, task } = analysis;
  const isPapers = PAPERS_CALLS.includes(call) || PAPERS_METHODS.includes(options.method);
  if (!fit.choice || !(isPapers || fit.choice.prior === 'mixture')) return analysis;
  if (fit.posterior?.view.category !== undefined) {
    const message = "The paper's fit has no categories: ask the overall model.";
    throw new CareRankError('WRONG_MODEL', message);
  }
  const paper = analysis.on(await paperOf(fitted, task, () => paperFit(analysis)));
  if (isPapers) return paper;
  analysis.paper = paper;
  return analysis;
}
