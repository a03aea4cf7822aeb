/* The judging page. It holds no data: items reach it as JSON, and the screen only as textContent. */
import { createHash } from 'node:crypto';

const STYLE = `
:root { color-scheme: light dark; --accent: #4f74dc; --line: #8886; }
* { box-sizing: border-box; }
body { max-width: 1100px; margin: 0 auto; padding: 16px; font: 16px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 12px; font-size: 22px; }
main { display: grid; grid-template-columns: 1fr 1fr; gap: 12px; }
main[aria-busy='true'] { opacity: 0.6; }
[hidden] { display: none !important; }
button { min-width: 0; min-height: 48px; padding: 10px; border: 1px solid var(--line); border-radius: 10px; background: none; color: inherit; font: inherit; cursor: pointer; }
button:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }
@media (hover: hover) { button:hover { background: #8882; } }
.side { display: flex; flex-direction: column; align-items: center; justify-content: center; gap: 10px; min-height: 120px; border: 2px solid var(--accent); }
.side img { width: 100%; height: 55vh; object-fit: contain; }
.side span { font-size: 18px; text-align: left; white-space: pre-wrap; }
#problem { color: #d2500a; }
#keys { opacity: 0.7; }
@media (max-width: 600px) { .side { grid-column: span 2; } .side img { height: 26vh; } #keys { display: none; } }
`;

const SCRIPT = `
const find = (selector) => document.querySelector(selector);
const link = location.pathname === '/' ? '/judge/guest' : location.pathname;
const aim = [...new URLSearchParams(location.search)];
const MOST_PASSED = 10;
let sides = [];
let passed = [];
let key;
let guestVotes = 0;

async function call(path, options) {
  const response = await fetch(link + path, options);
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.message), { code: answer.code });
  return answer;
}

async function show(button, { text = '', picture }) {
  const image = button.querySelector('img');
  button.querySelector('span').textContent = text;
  image.hidden = !picture;
  if (!picture) return;
  image.src = picture;
  await image.decode().catch(() => (button.querySelector('span').textContent = text || 'This picture did not load.'));
}

async function next() {
  passed = [...passed, ...sides.map(({ id }) => ['not', id])].slice(-2 * MOST_PASSED);
  const ask = () => call('/pair?' + new URLSearchParams([...aim, ...passed]));
  let answer = await ask();
  if (answer.sides.length === 0 && passed.length > 0) {
    passed = [];
    answer = await ask();
  }
  sides = answer.sides;
  key = crypto.getRandomValues(new Uint32Array(4)).join('-');
  await Promise.all(sides.map((side, k) => show(find(k ? '#b' : '#a'), side)));
  find('main').hidden = find('#keys').hidden = sides.length === 0;
  find('h1').textContent = sides.length > 0 ? 'Which is better?' : 'No pair is left to judge. Thank you.';
  find('#progress').textContent = answer.judge ? 'Judging as ' + answer.judge + '. Votes: ' + answer.votes : 'Votes: ' + guestVotes;
}

// The key stays until the next pair is shown, so a vote whose answer was lost counts once.
async function vote(outcome) {
  const body = JSON.stringify({ a: sides[0].id, b: sides[1].id, outcome });
  await call('/votes', { method: 'POST', headers: { 'idempotency-key': key }, body }).catch((error) => {
    if (error.code !== 'KEY_REUSED') throw error;
  });
  guestVotes++;
  await next();
}

async function act(action) {
  if (find('main').ariaBusy === 'true') return;
  find('main').ariaBusy = 'true';
  try {
    await action();
    find('#problem').textContent = '';
  } catch (error) {
    find('#problem').textContent = 'That did not work. ' + error.message;
  }
  find('main').ariaBusy = 'false';
}

const ACTIONS = { a: () => vote(1), b: () => vote(0), tie: () => vote(0.5), skip: next };
const KEYS = { ArrowLeft: 'a', 1: 'a', ArrowRight: 'b', 2: 'b', e: 'tie', s: 'skip' };
for (const [id, action] of Object.entries(ACTIONS)) {
  // The second half of a double click, like a held key, would be a vote on a pair not yet seen.
  find('#' + id).addEventListener('click', ({ detail }) => detail < 2 && act(action));
}
addEventListener('keydown', (event) => {
  if (event.repeat && event.key === 'Enter') event.preventDefault();
  const isPlain = !(event.repeat || event.altKey || event.ctrlKey || event.metaKey);
  if (isPlain && KEYS[event.key] && sides.length > 0) act(ACTIONS[KEYS[event.key]]);
});
act(next);
`;

const hashOf = (source: string): string =>
  `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

export const JUDGE_POLICY =
  `default-src 'none'; script-src ${hashOf(SCRIPT)}; style-src ${hashOf(STYLE)}; ` +
  "img-src 'self' data:; connect-src 'self'; frame-ancestors 'none'";

export const JUDGE_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Which is better?</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<h1>Which is better?</h1>
<main hidden>
  <button id="a" class="side" aria-keyshortcuts="ArrowLeft 1"><img alt="The first picture"><span></span></button>
  <button id="b" class="side" aria-keyshortcuts="ArrowRight 2"><img alt="The second picture"><span></span></button>
  <button id="tie" aria-keyshortcuts="e">They are equal</button>
  <button id="skip" aria-keyshortcuts="s">Skip this pair</button>
</main>
<p id="problem" role="alert"></p>
<p id="progress" role="status"></p>
<p id="keys" hidden>Keys: ← or → to choose, E for equal, S to skip.</p>
<script type="module">${SCRIPT}</script>
</html>
`;
