import { encodeRow } from '../data/items/covariates.js';
import { checkTeamSize, repeatedPlayer } from '../data/sides/teams.js';
import { isRecord, toContext } from '../data/values.js';
import { ofNewcomer } from '../effects/experience.js';
import { ScoreReader } from '../effects/reading.js';
import { worthOfPlayer } from '../effects/teams.js';
import { attenuationOf } from '../engine/engine.js';
import { rowOf } from '../engine/matrix.js';
import { spreadOf } from '../fitted/fit-state.js';
import { covariateScore } from '../fitted/problem.js';
import { itemOf, type Fitted } from '../inference/analysis.js';
import type { ChangedItem } from '../inference/options.js';
import { atOnce } from '../support/control.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { invalidOption, suggestion } from '../support/options.js';
import { chanceFrom } from './forecast/games.js';

/** `subject` is an id, or the covariates of an item never seen. `where` names it in any message. */
export function scoreOf(
  { data, fit, point }: Fitted,
  subject: unknown,
  where: string,
  newValues?: Record<string, unknown>,
): number {
  const item = isRecord(subject) ? undefined : itemOf(data, subject, where);
  if (item !== undefined && newValues === undefined) return point.scores[item];
  const base = item === undefined ? undefined : rowOf(data.covariates, item);
  const values = isRecord(subject) ? { ...subject, ...newValues } : (newValues ?? {});
  const row = encodeRow(data.terms, values, base, where);
  const own = item === undefined ? ofNewcomer(data, fit.posterior) : fit.alpha[item];
  const score = own + covariateScore(row, 0, fit);
  if (Number.isFinite(score)) return score;
  throw new CareRankError('INVALID_VALUE', `${where}: these covariates are too large to score.`);
}

/** The variance of an item's score under the pooled model, or of a new item's; otherwise 0. */
export function varianceFinder({ data, fit: { posterior } }: Fitted): (item?: number) => number {
  if (!posterior) return () => 0;
  const reader = atOnce(ScoreReader.of(data, posterior));
  return (item) =>
    item === undefined ? spreadOf(posterior) ** 2 : reader.read(item).localVariance;
}

/** What an extra player adds, for sides of these sizes. */
function sizeConstant({ fit }: Fitted, sizes: number[]): number {
  const worth = worthOfPlayer(fit.posterior);
  if (worth !== undefined || sizes.every((size) => size === sizes[0])) return worth ?? 0;
  const message =
    'These sides differ in size, but no game in the data did, so the model cannot say what an ' +
    'extra player is worth.';
  throw new CareRankError('UNEQUAL_TEAMS', message);
}

/** The sides' scores, the sum of their variances, and any id that they repeat. Each is one subject, or a list of them. */
function lineUp(fitted: Fitted, sides: unknown[], nameOf: (side: number) => string) {
  const teams = sides.map((side) => (Array.isArray(side) ? Array.from<unknown>(side) : [side]));
  teams.forEach(({ length }, k) => checkTeamSize(length, () => nameOf(k)));
  const sizes = teams.map(({ length }) => length);
  const constant = sizeConstant(fitted, sizes);
  const varianceOf = varianceFinder(fitted);
  const seen = new Set<number>();
  const scores = sizes.map((size) => size * constant);
  let variance = 0;
  let repeated: string | undefined;
  for (const [k, team] of teams.entries()) {
    for (const player of team) {
      // No covariate's value is an object, so a new item is never taken for a changed one.
      const newValues =
        isRecord(player) && isRecord(player.covariates) ? player.covariates : undefined;
      const subject = newValues ? (player as ChangedItem).id : player;
      scores[k] += scoreOf(fitted, subject, nameOf(k), newValues);
      const item = isRecord(subject) ? undefined : itemOf(fitted.data, subject, 'id');
      variance += varianceOf(item);
      if (item === undefined) continue;
      if (seen.has(item)) repeated ??= fitted.data.ids[item];
      seen.add(item);
    }
  }
  return { scores, variance, repeated };
}

export function winProbability(fitted: Fitted, a: unknown, b: unknown, context: unknown): number {
  const { scores, variance, repeated } = lineUp(fitted, [a, b], (k) => 'ab'[k]);
  // One item against itself is an even game, as on the diagonal of a table.
  if (repeated && (Array.isArray(a) || Array.isArray(b))) throw repeatedPlayer('a and b', repeated);
  return chanceFrom({ mean: scores[0] - scores[1] + contextMargin(fitted, context), variance });
}

/** Each one's chance to win among them all. */
export function winProbabilities(fitted: Fitted, field: unknown): number[] {
  if (!Array.isArray(field) || field.length === 0) {
    throw invalidOption('the field', 'a list of at least one id', field);
  }
  const { scores, variance, repeated } = lineUp(
    fitted,
    Array.from(field),
    (k) => `entrant ${k + 1}`,
  );
  if (repeated) throw invalidOption('the field', 'a list that names each item once', repeated);
  // That of a pair whose two variances are the field's mean, as in the fit.
  const attenuation = attenuationOf((2 * variance) / scores.length);
  const best = scores.reduce((highest, score) => Math.max(highest, score));
  const strengths = scores.map((score) => Math.exp(attenuation * (score - best)));
  const total = strengths.reduce((sum, strength) => sum + strength);
  return strengths.map((strength) => strength / total);
}

/** u'γ; a column that is left out is 0. */
export function contextMargin({ data, fit }: Fitted, context: unknown): number {
  if (!isRecord(context)) throw invalidOption('context', 'an object of numbers', context);
  let margin = 0;
  for (const [name, value] of Object.entries(context)) {
    const column = data.contextNames.indexOf(name);
    if (column < 0) {
      const known = data.contextNames.length > 0 ? listSome(data.contextNames) : 'none';
      const hint = suggestion(name, data.contextNames) || ` It has ${known}.`;
      throw new CareRankError(
        'UNKNOWN_COLUMN',
        `The model has no context ${describe(name)}.${hint}`,
      );
    }
    margin += fit.gamma[column] * toContext(value, (field) => `context.${field}`, name);
  }
  return margin;
}
