import type { Cells } from '../../table.js';
import type { Layout, Reading } from '../layout.js';
import type { Role, Roles } from '../roles.js';
import { matrix } from './matrix.js';
import { sidesAndOutcome } from './outcomes.js';
import { sidesAndScore, sidesAndScores } from './scores.js';
import { Search } from './search.js';
import { winCounts } from './win-counts.js';
import { sidesAndWinner, winnerAndLoser } from './winner.js';

/** Of readings that agree, the first is the one described. */
export const LAYOUTS: Layout[] = [
  sidesAndWinner,
  sidesAndOutcome,
  sidesAndScores,
  sidesAndScore,
  winCounts,
  winnerAndLoser,
  matrix,
];

function isSound({ roles }: Reading, stated: Roles, ignored: readonly Role[]): boolean {
  return (
    Object.keys(stated).every((role) => role in roles) &&
    !ignored.some((role) => role in roles) &&
    new Set(Object.values(roles)).size === Object.keys(roles).length
  );
}

/** Every way to read a header that gives each stated role its column, and has no `ignored` role. */
export function possibleReadings(
  columns: readonly string[],
  stated: Roles = {},
  ignored: readonly Role[] = [],
  sample: Cells[] = [],
): Reading[] {
  const readingsIf = (isWide: boolean): Reading[] => {
    const search = new Search(columns, stated, sample, isWide);
    const all = LAYOUTS.flatMap((layout) =>
      layout.find(search).map((roles) => ({ layout, roles })),
    );
    // Win counts can do without their ties.
    if (ignored.includes('ties')) for (const { roles } of all) delete roles.ties;
    const sound = all.filter((reading) => isSound(reading, stated, ignored));
    // Two sides and a winner say all that a winner and a loser do, and can say "tie" too.
    const hasBoth = sound.some(({ layout }) => layout === sidesAndWinner);
    return hasBoth ? sound.filter(({ layout }) => layout !== winnerAndLoser) : sound;
  };
  const usual = readingsIf(false);
  return usual.length > 0 ? usual : readingsIf(true);
}
