import { type Named, nameOf } from '../report/digest.js';
import type { Column } from '../report/columns.js';
import { fixed, significant } from '../report/text.js';
import type { RunFlags } from './flags.js';
import { tableLines } from './formats.js';
import type { FileFormFlags } from './input.js';
import type { Output } from './output.js';
import type { Names, SavedModel } from './saved.js';
import type { Scenario } from './scenario.js';

export interface MatchupFlags extends FileFormFlags, RunFlags {
  pairs?: string;
  a?: string;
  b?: string;
  home?: boolean;
  context?: [string, number][];
}

/** An item, or a team under the name that was typed for it. */
export type Side = Named & { team?: string[] };

export const playersOf = ({ id, team }: Side): string[] => team ?? [id];

/** "Ann+Bo" is a team, unless an item has that very name. */
export function sideNamed(name: string, { directory }: Names, place = ''): Side {
  if (directory.find(name, place) !== undefined || !/\S\s*\+\s*[^+\s]/.test(name))
    return directory.named(directory.require(name, place));
  return { id: name, team: name.split('+').map((player) => directory.require(player, place)) };
}

export interface Matchup {
  a: Side;
  b: Side;
  context: Record<string, number>;
}

export function contextFromFlags({ model }: Names, flags: MatchupFlags): Matchup['context'] {
  const zeros = model.contextNames.map((name) => [name, 0] as const);
  return Object.fromEntries([
    ...zeros,
    ...(flags.home ? [['home', 1] as const] : []),
    ...(flags.context ?? []),
  ]);
}

export function matchupOf(names: string[], saved: SavedModel, flags: MatchupFlags): Matchup {
  const [a, b] = names.map((name) => sideNamed(name, saved));
  return { a, b, context: contextFromFlags(saved, flags) };
}

export function labelsOf(a: Named, b: Named): { labelA?: string; labelB?: string } {
  return { ...(a.label && { labelA: a.label }), ...(b.label && { labelB: b.label }) };
}

const RESULTS = [
  ['win', 'P(A wins)'],
  ['tie', 'P(tie)'],
  ['loss', 'P(B wins)'],
] as const;

export function winProbabilities(matchups: Matchup[], scenario: Scenario): Output {
  const { model } = scenario.saved;
  const { contextNames } = model;
  const answers = matchups.map((matchup) => {
    const [a, b] = [matchup.a, matchup.b].map((side) => scenario.contender(playersOf(side)));
    const probability = model.winProbability(a, b, matchup.context);
    return { ...matchup, probability, chances: model.chances(a, b, matchup.context) };
  });
  const hasTies = answers.some(({ chances }) => chances.tie > 0);
  const rows = answers.map(({ a, b, context, probability, chances }) => ({
    a: a.id,
    b: b.id,
    probability,
    ...labelsOf(a, b),
    ...Object.fromEntries(contextNames.map((name) => [`context.${name}`, context[name]])),
    ...(hasTies && chances),
  }));
  type Answer = (typeof answers)[number];
  const columns: Column<Answer>[] = [
    { title: 'A', cell: ({ a }) => nameOf(a), text: true },
    { title: 'B', cell: ({ b }) => nameOf(b), text: true },
    ...contextNames.map((title) => ({
      title,
      cell: ({ context }: Matchup) => significant(context[title], 6),
    })),
    ...RESULTS.slice(0, hasTies ? 3 : 1).map(([result, title]) => ({
      title,
      cell: ({ chances }: Answer) => fixed(chances[result], 4),
    })),
  ];
  return { rows, document: { predictions: rows }, table: () => tableLines(columns, answers) };
}

/** Each one's chance to come first among them all, the likeliest first. */
export function fieldChances(field: Side[], scenario: Scenario): Output {
  const chances = scenario.saved.model.winProbabilities(
    field.map((side) => scenario.contender(playersOf(side))),
  );
  const rows = field
    .map(({ id, label }, k) => ({ id, probability: chances[k], ...(label && { label }) }))
    .sort((one, other) => other.probability - one.probability);
  const columns: Column<(typeof rows)[number]>[] = [
    { title: 'Item', cell: nameOf, text: true },
    { title: 'P(first)', cell: ({ probability }) => fixed(probability, 4) },
  ];
  return { rows, document: { field: rows }, table: () => tableLines(columns, rows) };
}
