/// <reference lib="dom" />

// The leaderboard's behaviour in the page. script.ts says what code here may use.

/** One array a column, best item first. Scores are on the scale shown. */
export interface Columns {
  rank: number[];
  id: string[];
  /** Empty text for an item that has none. */
  label: string[];
  score: number[];
  intrinsic: number[];
  comparisons: number[];
  rankLower: number[];
  rankUpper: number[];
  likelyLower: number[];
  likelyUpper: number[];
  /** Null for a bound that is infinite, as JSON has no such number. */
  scoreLower: (number | null)[];
  scoreUpper: (number | null)[];
}

export interface Board {
  columns: Columns;
  decimals: number;
  pageSize: number;
}

type SortKey = Exclude<keyof Columns, 'id' | `${string}Upper`>;

export function find<T extends HTMLElement>(page: Document, selector: string): T {
  return page.querySelector(selector) as T;
}

export function headings(page: Document): HTMLElement[] {
  return Array.from(page.querySelectorAll<HTMLElement>('#leaderboard th'));
}

export function grouped(value: number): string {
  return value.toLocaleString('en-US');
}

export function rangeText(lower: number, upper: number): string {
  return lower === upper ? grouped(lower) : `${grouped(lower)}–${grouped(upper)}`;
}

export function cellText({ columns, decimals }: Board, key: SortKey, row: number): string {
  if (key === 'label') return columns.label[row] || columns.id[row];
  if (key === 'scoreLower') {
    const lower = columns.scoreLower[row]?.toFixed(decimals) ?? '-∞';
    return `${lower} to ${columns.scoreUpper[row]?.toFixed(decimals) ?? '∞'}`;
  }
  const value = columns[key][row];
  if (key === 'score') return value.toFixed(decimals);
  if (key === 'intrinsic') return value ? (value > 0 ? '+' : '') + value.toFixed(decimals) : '0';
  if (key === 'rankLower') return rangeText(value, columns.rankUpper[row]);
  if (key === 'likelyLower') return rangeText(value, columns.likelyUpper[row]);
  return grouped(value);
}

/** Shows one page of `rows`, from position `first`. The document never holds more. */
export function showRows(page: Document, board: Board, rows: number[], first: number): void {
  const keys = headings(page).map((heading) => heading.dataset.key as SortKey);
  const lines = rows.slice(first, first + board.pageSize).map((row) => {
    const line = page.createElement('tr');
    for (const key of keys) {
      const cell = line.appendChild(page.createElement('td'));
      cell.textContent = cellText(board, key, row);
      cell.className = key;
      if (key === 'intrinsic') cell.dataset.sign = String(Math.sign(board.columns[key][row]));
    }
    return line;
  });
  const end = first + lines.length;
  find(page, '#leaderboard tbody').replaceChildren(...lines);
  find(page, '#position').textContent = rows.length
    ? `${grouped(first + 1)}–${grouped(end)} of ${grouped(rows.length)}`
    : 'No item matches';
  find(page, '#previous').toggleAttribute('disabled', first === 0);
  find(page, '#next').toggleAttribute('disabled', end === rows.length);
}

/** Text as a search sees it: without case or accents. */
export function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

export function sortedRows(board: Board, key: SortKey, direction: number): number[] {
  const { columns } = board;
  const rows = columns.id.map((_, row) => row);
  if (key !== 'label') {
    const values = columns[key].map((value) => value ?? -Number.MAX_VALUE);
    return rows.sort((a, b) => direction * (values[a] - values[b]));
  }
  const collator = new Intl.Collator('en', { numeric: true });
  const names = rows.map((row) => cellText(board, key, row));
  return rows.sort((a, b) => direction * collator.compare(names[a], names[b]));
}

/** Marks `chosen` as the sorted column and returns its direction: reversed, if it already was. */
export function markSorted(page: Document, chosen: HTMLElement): number {
  const before = chosen.getAttribute('aria-sort');
  const reversed = before === 'ascending' ? 'descending' : 'ascending';
  const order = before ? reversed : chosen.dataset.order;
  for (const heading of headings(page)) heading.removeAttribute('aria-sort');
  chosen.setAttribute('aria-sort', order ?? 'ascending');
  return order === 'descending' ? -1 : 1;
}

/** A board from the page, with the text that a search looks through. */
export function readBoard(page: Document, id: string): Board & { texts: string[] } {
  const board = JSON.parse(find(page, `#${id}`).innerHTML) as Board;
  const texts = board.columns.id.map((own, row) => folded(`${board.columns.label[row]}\n${own}`));
  return { ...board, texts };
}

export function startLeaderboard(page: Document): void {
  const search = find<HTMLInputElement>(page, '#search');
  const category = page.querySelector<HTMLSelectElement>('#category');
  let board = readBoard(page, 'data');
  let sorting: [SortKey, number] = ['rank', 1];
  let order = board.texts.map((_, row) => row);
  let first = 0;
  const view = {
    show(position: number): void {
      const query = folded(search.value.trim());
      const rows = query ? order.filter((row) => board.texts[row].includes(query)) : order;
      first = position;
      showRows(page, board, rows, first);
    },
    sort(): void {
      order = sortedRows(board, ...sorting);
      view.show(0);
    },
  };
  search.addEventListener('input', () => view.show(0));
  category?.addEventListener('change', () => {
    board = readBoard(page, category.value);
    view.sort();
  });
  find(page, '#previous').addEventListener('click', () => view.show(first - board.pageSize));
  find(page, '#next').addEventListener('click', () => view.show(first + board.pageSize));
  for (const heading of headings(page)) {
    heading.addEventListener('click', () => {
      sorting = [heading.dataset.key as SortKey, markSorted(page, heading)];
      view.sort();
    });
  }
  view.show(0);
}
