import type { Column } from './columns.js';
import type { Finding } from './findings.js';
import { inert } from './text.js';

/** Markup that is safe as it stands. Any other text is escaped on its way into a page. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | readonly Content[];

function render(content: Content): string {
  if (content === false) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  return inert(String(content)).replace(/[&<>"']/g, (found) => `&#${found.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((all, part, i) => all + render(contents[i - 1]) + part));
}

/** JSON that cannot close its script element or open a comment in it. */
export function jsonScript(id: string, value: unknown): Markup {
  const json = JSON.stringify(value).replaceAll('<', '\\u003c');
  return new Markup(`<script type="application/json" id="${id}">${json}</script>`);
}

/** Nothing without a body. */
export function card(id: string, title: string, note: string, body: Content): Content {
  const heading = html`<h2>${title}</h2>`;
  const lead = note !== '' && html`<p class="note">${note}</p>`;
  return (
    body !== false && html`<section id="${id}" class="card">${heading}${lead}${body}</section>`
  );
}

export function grid(head: Markup[], lines: Markup[][]): Markup {
  const line = (cells: Markup[]): string => `<tr>${render(cells)}</tr>`;
  const parts = `<thead>${line(head)}</thead><tbody>${lines.map(line).join('')}</tbody>`;
  return new Markup(`<div class="scroll"><table>${parts}</table></div>`);
}

export function table<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
  const head = columns.map(({ kind = '', title }) => html`<th class="${kind}">${title}</th>`);
  const cells = (row: Row): Markup[] =>
    columns.map(({ kind = '', cell }) => html`<td class="${kind}">${cell(row)}</td>`);
  return grid(head, rows.map(cells));
}

export function points(findings: Finding[]): Markup {
  const items = findings.map(
    (one) => html`<li><strong>${one.headline}</strong> ${one.detail ?? ''}</li>`,
  );
  return new Markup(`<ul class="points">${render(items)}</ul>`);
}
