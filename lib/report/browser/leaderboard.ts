/// <reference lib="dom" />

// The leaderboard's behaviour in the page. script.ts says what code here may use.
// A row is one line of text: its cells with tabs between, and then any id that its label hides.

export function find<T extends HTMLElement>(page: Document, selector: string): T {
  return page.querySelector(selector) as T;
}

export function headings(page: Document): HTMLElement[] {
  return Array.from(page.querySelectorAll<HTMLElement>('#leaderboard th'));
}

/** Text as a search sees it: without case or accents. */
export function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

/** Shows one page of `rows`, counting from 0. The document never holds more. */
export function showRows(page: Document, rows: string[], number: number): void {
  const size = 25;
  const lines = rows.slice(number * size, (number + 1) * size).map((row) => {
    const line = page.createElement('tr');
    const texts = row.split(/\t/);
    headings(page).forEach(({ className }, k) => {
      const cell = line.appendChild(page.createElement('td'));
      cell.textContent = texts[k];
      cell.className = className;
      if (className === 'intrinsic') cell.dataset.sign = texts[k][0];
    });
    return line;
  });
  const counts = [number * size + 1, number * size + lines.length, rows.length];
  const [first, last, all] = counts.map((count) => count.toLocaleString('en-US'));
  find(page, '#leaderboard tbody').replaceChildren(...lines);
  find(page, '#position').textContent = rows.length
    ? `${first}–${last} of ${all}`
    : 'No item matches';
  find(page, '#previous').toggleAttribute('disabled', number === 0);
  find(page, '#next').toggleAttribute('disabled', last === all);
}

/** The rows of the board chosen, in the order of the heading marked. An interval goes by its start. */
export function readRows(page: Document): { row: string; names: string }[] {
  const source = find<HTMLSelectElement>(page, '#category')?.value ?? 'data';
  const heading = find(page, '#leaderboard th[aria-sort]');
  const { length } = headings(page);
  const column = headings(page).indexOf(heading);
  const entries = (JSON.parse(find(page, `#${source}`).innerHTML) as string[]).map((row) => {
    const cells = row.split(/\t/);
    const value = parseFloat(cells[column].replaceAll(',', '').replace('∞', '1e308'));
    return { row, value, name: cells[1], names: folded(`${cells[1]}\n${cells[length]}`) };
  });
  const sign = heading.getAttribute('aria-sort') === 'ascending' ? 1 : -1;
  if (heading.className !== 'label') return entries.sort((a, b) => sign * (a.value - b.value));
  const collator = new Intl.Collator('en', { numeric: true });
  return entries.sort((a, b) => sign * collator.compare(a.name, b.name));
}

/** A first click puts the best first, and a second reverses that. */
export function markSorted(page: Document, chosen: HTMLElement): void {
  const before = chosen.getAttribute('aria-sort');
  const isAscending = before
    ? before !== 'ascending'
    : chosen.matches('.rank, .label, .likely, .cautious');
  for (const heading of headings(page)) heading.removeAttribute('aria-sort');
  chosen.setAttribute('aria-sort', isAscending ? 'ascending' : 'descending');
}

export function startLeaderboard(page: Document): void {
  const search = find<HTMLInputElement>(page, '#search');
  let entries: ReturnType<typeof readRows>;
  let shown = 0;
  const view = {
    show(number: number): void {
      const query = folded(search.value.trim());
      const rows = entries.filter(({ names }) => names.includes(query)).map(({ row }) => row);
      shown = number;
      showRows(page, rows, number);
    },
    sort(heading?: HTMLElement): void {
      if (heading) markSorted(page, heading);
      entries = readRows(page);
      view.show(0);
    },
  };
  search.addEventListener('input', () => view.show(0));
  find(page, '#category')?.addEventListener('change', () => view.sort());
  find(page, '#previous').addEventListener('click', () => view.show(shown - 1));
  find(page, '#next').addEventListener('click', () => view.show(shown + 1));
  for (const heading of headings(page)) heading.addEventListener('click', () => view.sort(heading));
  view.sort(headings(page)[0]);
}
