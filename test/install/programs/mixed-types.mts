// A model from a CommonJS module is the same type as one from an ES module.
import type { Model } from 'care-rank';
import { load } from './bare-types.cjs';

export const model: Promise<Model> = load('model.care');
