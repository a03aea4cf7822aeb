import * as careRank from 'care-rank';
import declareChecks from './library.checks.cjs';

declareChecks(careRank);
