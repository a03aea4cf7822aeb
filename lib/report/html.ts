import { inert } from './text.js';

/** Markup that is safe as it stands. Any other text is escaped on its way into a page. */
export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | false | readonly Content[];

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
