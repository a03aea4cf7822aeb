export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --ink: #1b2230; --muted: #5b6474; --line: #e2e5ea;
  --accent: #2f5bd3; --stronger: #0a7a62; --weaker: #b84a0c; --quiet: #8f98a8; --notice: #fff8e6;
  --violet: #8a3fc4; --rose: #c42f6c; --olive: #7d7000;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #12151b; --card: #1b2029; --ink: #e6e9ef; --muted: #a0a9b8; --line: #303744;
    --accent: #86a8ff; --stronger: #4fd1b0; --weaker: #ffa066; --quiet: #7b8596; --notice: #2b2616;
    --violet: #c99bf5; --rose: #ff8ab8; --olive: #d9cb52;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 1200px; margin: 0 auto; padding: 24px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere;
}
h1 { margin: 0; font-size: 26px; line-height: 1.25; letter-spacing: -0.01em; }
h2 { margin: 0 0 4px; font-size: 16px; }
ul { margin: 0; padding: 0; list-style: none; }
.note { margin: 2px 0 12px; color: var(--muted); font-size: 13px; }
.card {
  margin-bottom: 16px; padding: 16px 20px; background: var(--card);
  border: 1px solid var(--line); border-radius: 10px; break-inside: avoid;
}
.columns { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 1fr); gap: 0 16px; }
.details { display: flex; flex-wrap: wrap; gap: 0 16px; }
.details > * { flex: 1 1 440px; min-width: 0; }

#standings { align-self: start; }
#goodness-of-fit ul { display: flex; }
#goodness-of-fit strong { font-size: 22px; }
#history { flex-grow: 3; flex-basis: 600px; }
summary { margin-bottom: 16px; padding: 8px 4px; color: var(--muted); font-weight: 600; cursor: pointer; }
.scroll + .points { margin-top: 12px; }
.points { display: grid; gap: 10px 32px; color: var(--muted); font-size: 13px; }
.points strong { display: block; color: var(--ink); }
#guide li:first-child strong { color: var(--accent); }
#findings .points { grid-template-columns: 1fr 1fr; }
#warnings { background: var(--notice); }
#warnings strong { color: var(--weaker); }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 7px; text-align: right; white-space: nowrap; }
th { color: var(--muted); font-size: 12px; font-weight: 600; white-space: normal; overflow-wrap: normal; }
td { border-top: 1px solid var(--line); }
.label { width: 100%; min-width: 8em; text-align: left; white-space: normal; }
tbody tr:hover { background: var(--page); }
td.rank, td.cautious, td.range, td.comparisons, td.intrinsic { color: var(--muted); }
td.likely { color: var(--accent); font-weight: 600; }
td.intrinsic[data-sign='+'] { color: var(--stronger); }
td.intrinsic[data-sign='-'] { color: var(--weaker); }

#raters .scroll { max-height: 400px; margin-top: 10px; }
#raters th { position: sticky; top: 0; background: var(--card); }
#raters .label { width: auto; min-width: 6em; }
#raters td:last-child { color: var(--weaker); overflow-wrap: normal; }
#switch { display: flex; flex-wrap: wrap; gap: 4px 10px; align-items: center; margin-bottom: 8px; }
#switch select { max-width: 100%; }
#switch .note { margin: 0; }

#rivals table { table-layout: fixed; max-width: 520px; margin: 0 auto; }
#rivals td { padding: 5px 0; border: 1px solid var(--card); text-align: center; }
#rivals th { padding: 0; overflow: hidden; color: var(--ink); font-weight: 400; text-align: left; text-overflow: ellipsis; white-space: nowrap; }
#rivals tr > :first-child { width: 33%; }
#rivals th[scope='col'] { vertical-align: bottom; }
#rivals span { display: block; max-height: 84px; margin: 0 auto 4px; overflow: hidden; text-overflow: ellipsis; writing-mode: vertical-rl; rotate: 180deg; }

button, input, select { color: inherit; font: inherit; background: none; }
button:enabled { cursor: pointer; }
button:disabled { opacity: 0.4; }
th button { padding: 4px 0; border: 0; text-align: inherit; }
th[aria-sort] { color: var(--ink); }
th[aria-sort='ascending'] button::after { content: '\\a0↑'; }
th[aria-sort='descending'] button::after { content: '\\a0↓'; }
input, select, nav button, #legend button { padding: 6px 12px; border: 1px solid var(--line); border-radius: 6px; }
input { width: 100%; margin-bottom: 4px; }
nav { display: flex; gap: 8px; align-items: center; justify-content: space-between; margin-top: 10px; }
nav button { flex: none; }
#position { color: var(--muted); font-size: 13px; text-align: center; }

#over-time .controls, #legend { display: flex; flex-wrap: wrap; gap: 8px; align-items: center; margin-bottom: 8px; }
#pick { flex: 0 1 240px; width: 0; min-width: 150px; margin: 0; }
option { background: var(--card); }
#unmatched { color: var(--weaker); font-size: 13px; }
#legend button { padding: 2px 10px; border-color: currentColor; font-size: 13px; font-weight: 600; }
#legend button::after { content: '\\a0×'; }
#chart svg { display: block; width: 100%; height: auto; font-size: 12px; }
.colour-0 { color: var(--accent); }
.colour-1 { color: var(--weaker); }
.colour-2 { color: var(--stronger); }
.colour-3 { color: var(--violet); }
.colour-4 { color: var(--olive); }
.colour-5 { color: var(--rose); }

.plot { display: block; width: 100%; max-width: 480px; height: auto; margin: 0 auto; font-size: 11.5px; overflow: visible; }

@media (max-width: 1100px) {
  .columns { grid-template-columns: minmax(0, 1fr); }
}
@media (max-width: 560px) {
  body { padding: 16px 8px; }
  header, footer { padding: 0 4px; }
  h1 { font-size: 21px; }
  .card { padding: 12px; }
  #findings .points { grid-template-columns: 1fr; }
  th, td { padding: 6px 4px; }
  .score { padding-left: 10px; }
  table { font-size: 12px; }
  th { font-size: 11px; }
  .comparisons, .intrinsic, .range, #coefficients tr > :nth-child(3), #raters tr > :nth-child(4) { display: none; }
  input { font-size: 16px; }
  .plot { font-size: 12.5px; }
}
@media print {
  body { background: none; }
  input, select, nav button { display: none; }
}
`;
