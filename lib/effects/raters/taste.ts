/*
 * An item's own deviation for each rater. It caps what one rater can say of an item, however often
 * they vote, and so it is what stops ballot stuffing.
 */
import type { Effect } from '../effect.js';
import { deviationsBy } from '../labels.js';

/** At `least`, a rater still counts for no more than about 400 votes on an item. */
const DEVIATION = { start: 0.3, least: 0.1, most: 3, usual: 1 };

export const taste: Effect = { name: 'taste', ...deviationsBy('raters', 'taste', DEVIATION) };
