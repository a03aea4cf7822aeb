/* Who beats whom among the leaders. It is a table, so that it can be read aloud and fits a phone. */
import { type Digest, nameOf } from './digest.js';
import { html, type Markup } from './html.js';
import { chanceText, whole } from './text.js';

/** Of a cell's colour at a certain result. More would hide its text. */
const DEEPEST = 60;

function cell(chance: number, title: string): Markup {
  const colour = chance > 0.5 ? 'accent' : 'weaker';
  // The root shows up the small edges that leaders have over each other.
  const depth = Math.round(DEEPEST * Math.sqrt(Math.abs(2 * chance - 1)));
  const style = `background: color-mix(in srgb, var(--${colour}) ${depth}%, transparent)`;
  const percent = Math.min(99, Math.max(1, Math.round(100 * chance)));
  return html`<td style="${style}" title="${title}: ${chanceText(chance)}">${percent}</td>`;
}

/** `chances[i][j]` is that of the i-th row's item beating the j-th's. */
export function rivalsTable({ leaderboard }: Digest, chances: number[][]): Markup {
  const rivals = leaderboard.slice(0, chances.length);
  const names = rivals.map(nameOf);
  const head = names.map((name) => html`<th scope="col"><span>${name}</span></th>`);
  const lines = rivals.map((row, i) => {
    const cells = chances[i].map((chance, j) =>
      i === j ? html`<td></td>` : cell(chance, `${names[i]} beats ${names[j]}`),
    );
    return html`<tr>
      <th scope="row">${whole(row.rank)}. ${names[i]}</th>
      ${cells}
    </tr>`;
  });
  return html`<table>
    <tr>
      <td></td>
      ${head}
    </tr>
    ${lines}
  </table>`;
}
