/* global document, location */
// Names come from the data, so they reach the page only as textContent.

const ROWS_SHOWN = 25;
const find = (selector) => document.querySelector(selector);
/** `/?k=3` aims the pairs at the top 3. */
const aim = [...new URLSearchParams(location.search)].filter(([name]) => name === 'k');

let pair = null;

async function call(path, options) {
  const response = await fetch(path, options);
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}

function showBoard({ rows, itemCount, comparisons, pooled }) {
  const body = find('tbody');
  const worst = Math.max(...rows.map((row) => row.rankUpper));
  // Lines are kept from one vote to the next, so that their bars are seen to move.
  while (body.rows.length < rows.length) body.append(find('template').content.cloneNode(true));
  rows.forEach(({ rank, name, rankLower, rankUpper }, place) => {
    const line = body.rows[place];
    line.querySelector('.rank').textContent = rank;
    line.querySelector('.name').textContent = name;
    line.querySelector('.range').textContent =
      rankLower === rankUpper ? rankLower : `${rankLower}–${rankUpper}`;
    const { style } = line.querySelector('.bar');
    style.marginLeft = `${(100 * (rankLower - 1)) / worst}%`;
    style.width = `${(100 * (rankUpper - rankLower + 1)) / worst}%`;
  });
  const places = rows.reduce((sum, row) => sum + row.rankUpper - row.rankLower + 1, 0);
  find('#progress').textContent =
    `Results so far: ${comparisons.toLocaleString('en')}. ` +
    `The ranges shown span ${(places / rows.length).toFixed(1)} of ${itemCount} places on average.`;
  find('#unpooled').hidden = pooled;
}

/** Offers any pair but the one just shown, unless there is no other. */
async function refresh() {
  const shown = pair ? [pair.a, pair.b].map(({ id }) => ['not', id]) : [];
  const [next, board] = await Promise.all([
    call(`pair?${new URLSearchParams([...aim, ...shown])}`),
    call(`likely?top=${ROWS_SHOWN}`),
  ]);
  pair = next.pair ?? pair;
  find('#a').textContent = pair?.a.name ?? '';
  find('#b').textContent = pair?.b.name ?? '';
  showBoard(board);
}

async function vote(outcome) {
  const body = JSON.stringify({ a: pair.a.id, b: pair.b.id, outcome });
  await call('votes', { method: 'POST', body });
  await refresh();
}

async function whileBusy(action) {
  find('#ballot').ariaBusy = 'true';
  try {
    await action();
    find('#problem').textContent = '';
  } catch (error) {
    find('#problem').textContent = `That did not work: ${error.message}`;
  }
  find('#ballot').ariaBusy = 'false';
}

const ACTIONS = { a: () => vote(1), b: () => vote(0), tie: () => vote(0.5), skip: refresh };
for (const [id, action] of Object.entries(ACTIONS)) {
  find(`#${id}`).addEventListener('click', ({ detail: clicks }) => {
    // The second half of a double click would be a vote on a pair not yet seen.
    if (clicks < 2 && find('#ballot').ariaBusy === 'false') whileBusy(pair ? action : refresh);
  });
}
whileBusy(refresh);
