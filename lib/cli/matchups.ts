import { type Named, nameOf } from '../report/digest.js';
import type { Column } from '../report/columns.js';
import { fixed, significant } from '../report/text.js';
import type { RunFlags } from './flags.js';
import { tableLines } from './formats.js';
import type { FileFormFlags } from './input.js';
import type { Output } from './output.js';
import type { SavedModel } from './saved.js';
import type { Scenario } from './scenario.js';

export interface MatchupFlags extends FileFormFlags, RunFlags {
  pairs?: string;
  a?: string;
  b?: string;
  home?: boolean;
  context?: [string, number][];
}

export interface Matchup {
  a: Named;
  b: Named;
  context: Record<string, number>;
}

export function contextFromFlags({ model }: SavedModel, flags: MatchupFlags): Matchup['context'] {
  const zeros = model.contextNames.map((name) => [name, 0] as const);
  return Object.fromEntries([
    ...zeros,
    ...(flags.home ? [['home', 1] as const] : []),
    ...(flags.context ?? []),
  ]);
}

export function matchupOf(names: string[], saved: SavedModel, flags: MatchupFlags): Matchup {
  const [a, b] = names.map((name) => saved.directory.named(saved.directory.require(name)));
  return { a, b, context: contextFromFlags(saved, flags) };
}

export function labelsOf(a: Named, b: Named): { labelA?: string; labelB?: string } {
  return { ...(a.label && { labelA: a.label }), ...(b.label && { labelB: b.label }) };
}

export function winProbabilities(matchups: Matchup[], scenario: Scenario): Output {
  const { contextNames } = scenario.saved.model;
  const chance = ({ a, b, context }: Matchup): number =>
    scenario.winProbability(a.id, b.id, context);
  const rows = matchups.map((matchup) => ({
    a: matchup.a.id,
    b: matchup.b.id,
    probability: chance(matchup),
    ...labelsOf(matchup.a, matchup.b),
    ...Object.fromEntries(contextNames.map((name) => [`context.${name}`, matchup.context[name]])),
  }));
  const columns: Column<Matchup>[] = [
    { title: 'A', cell: ({ a }) => nameOf(a), text: true },
    { title: 'B', cell: ({ b }) => nameOf(b), text: true },
    ...contextNames.map((title) => ({
      title,
      cell: ({ context }: Matchup) => significant(context[title], 6),
    })),
    { title: 'P(A wins)', cell: (matchup) => fixed(chance(matchup), 4) },
  ];
  return { rows, document: { predictions: rows }, table: () => tableLines(columns, matchups) };
}
