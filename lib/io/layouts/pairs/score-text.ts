/* What one cell can say of who won, and by how much. */
import { outcomeOfMargin } from '../../../data/margins/column.js';
import { isNumeric } from '../../../data/numbers.js';

const TWO_SCORES = /^\s*(\d+(?:\.5)?)\s*[-‐‑–—−:]\s*(\d+(?:\.5)?)\s*$/;
/** As 6-4, as 7-6(3) with its tie-break, or as [10-8] for a tie-break in place of a set. */
const SET = /^(\[?)(\d+)[-‐‑–—−:](\d+)\]?(?:\(\d+(?:[-–:]\d+)?\))?$/;
const BY_SIGNS = /^\[{0,2}([ab]) ?(>{1,3}|<{1,3}|=) ?(?!\1)[ab]\]{0,2}$/i;
const BY_WORDS = /^(.{1,20}?)(?:[ _]is)?[ _](?:(slightly|much)[ _])?better$/i;
const GRADES: Record<string, number> = { slightly: 1, '': 2, much: 3 };

interface Scored {
  /** For the side whose score comes first. */
  outcome: number;
  /** The winner's. In a match of sets it is in games or points, and may be negative. */
  lead: number;
}

function ofSets(text: string): Scored | undefined {
  const sets = text
    .trim()
    .split(/[\s,;]+/)
    .map((set) => SET.exec(set));
  let [setsAhead, gamesAhead] = [0, 0];
  for (const set of sets) {
    if (!set) return undefined;
    const lead = Number(set[2]) - Number(set[3]);
    setsAhead += Math.sign(lead);
    gamesAhead += set[1] ? Math.sign(lead) : lead;
  }
  // Level in sets, it is more likely something else, such as a match that was not finished.
  if (setsAhead === 0) return undefined;
  return { outcome: outcomeOfMargin(setsAhead), lead: Math.sign(setsAhead) * gamesAhead };
}

/** From two scores, as text such as "4-1" or as a list; or from sets, such as "6-4 7-6(3)". */
export function scoredIn(cell: unknown): Scored | undefined {
  const found = typeof cell === 'string' ? TWO_SCORES.exec(cell)?.slice(1) : cell;
  if (typeof cell === 'string' && !found) return ofSets(cell);
  if (!Array.isArray(found) || found.length !== 2) return undefined;
  const [own, other] = found.map((score) => (isNumeric(score) ? Number(score) : NaN));
  if (!Number.isFinite(own) || !Number.isFinite(other)) return undefined;
  return { outcome: outcomeOfMargin(own - other), lead: Math.abs(own - other) };
}

/** A verdict such as "A>>B" or "left is much better", as the label of its winner and a grade. */
export function gradeIn(text: string): { label: string; lead: number } | undefined {
  const [, better, degree = ''] = BY_WORDS.exec(text) ?? [];
  if (better) return { label: better, lead: GRADES[degree.toLowerCase()] };
  const [, first, signs] = BY_SIGNS.exec(text) ?? [];
  if (!signs) return undefined;
  if (signs === '=') return { label: 'tie', lead: 0 };
  const isOfA = /a/i.test(first) === signs.startsWith('>');
  return { label: isOfA ? 'a' : 'b', lead: 1 + signs.length };
}
