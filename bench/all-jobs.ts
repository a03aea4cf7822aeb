import { PART_JOBS } from './jobs.js';
import { USER_JOBS } from './user-jobs.js';

export const JOBS = { ...PART_JOBS, ...USER_JOBS };

export type JobName = keyof typeof JOBS;
