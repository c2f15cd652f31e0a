/** The report's look, in light and in dark. */
export const style = `
:root {
  color-scheme: light dark;
  --page: #f6f4ef; --card: #fff; --ink: #22282d; --faint: #667079; --line: #e4e0d7; --accent: #2b6f82;
  --added: #1c6b3c; --removed: #a8352a; --changed: #8a5a00;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #15191c; --card: #1e2428; --ink: #e5e8ea; --faint: #98a3ab; --line: #313a40; --accent: #62b3c9;
    --added: #72cf95; --removed: #f2958b; --changed: #e3b65c;
  }
}
.c0 { --c: #2b7a90 } .c1 { --c: #dfa23c } .c2 { --c: #bd5b40 } .c3 { --c: #74a06a }
.c4 { --c: #8470ad } .c5 { --c: #86bfd3 } .c6 { --c: #a7a39a }
* { box-sizing: border-box }
[hidden] { display: none !important }
body {
  max-width: 1200px; margin: 0 auto; padding: 24px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif; font-variant-numeric: tabular-nums;
}
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 16px; margin-bottom: 14px }
h1 { margin: 0; font-size: 24px; overflow-wrap: anywhere }
h2 { margin: 0 0 8px; font-size: 15px }
header p, .note, dt, small, output, thead, time, .bytes, .column, .legend { color: var(--faint) }
p { margin: 0 }
code { font: 12px var(--mono); white-space: nowrap }
main, .charts { display: grid; gap: 14px; grid-template-columns: minmax(0, 1fr) }
section, .figures { margin: 0; padding: 14px 18px; background: var(--card); border: 1px solid var(--line); border-radius: 8px }
#damage { border-color: var(--removed) }
#damage h2 { color: var(--removed) }
.figures { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)) }
dd { margin: 0; font-size: 22px; font-weight: 600 }
dt, .note, .legend, thead { font-size: 12.5px }
.charts { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)) }
svg { display: block; width: 100% }
svg text { fill: var(--faint); font-size: 11px }
path { fill: var(--c) }
.grid { stroke: var(--line) }
.bar { fill: var(--accent); cursor: pointer }
.reach { fill: transparent }
.bar:hover .reach { fill: var(--line) }
.bar.chosen { fill: #dfa23c }
.spark { display: inline-block; width: 120px; height: 20px; vertical-align: middle; fill: none; stroke: var(--c); stroke-width: 1.5 }
i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; background: var(--c) }
.legend { display: flex; flex-wrap: wrap; gap: 0 14px; margin: 0; padding: 0; list-style: none; overflow-wrap: anywhere }
.scroll { max-height: 340px; overflow: auto }
table { width: 100%; border-collapse: collapse }
th { font-weight: 500 }
thead th { position: sticky; top: 0; background: var(--card) }
#tables :is(th, td) { padding: 3px 0 3px 16px; text-align: right; white-space: nowrap }
#tables tbody tr { border-top: 1px solid var(--line) }
#tables tr > :nth-child(-n + 2) { padding: 3px 16px 3px 0; text-align: left }
form { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; margin: 10px 0 }
input, select, button {
  max-width: 100%; height: 32px; padding: 0 10px; border: 1px solid var(--line); border-radius: 6px;
  background: var(--page); color: inherit; font: inherit;
}
input { flex: 1 1 240px }
select { max-width: 200px }
button { cursor: pointer }
#more { display: block; margin: 10px auto 0 }
details { border-top: 1px solid var(--line) }
summary { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 14px; padding: 5px 4px; cursor: pointer; list-style: none }
summary::before { content: '›'; color: var(--faint) }
[open] > summary::before { rotate: 90deg }
summary:hover, [open] { background: color-mix(in srgb, var(--page) 70%, transparent) }
.position { min-width: 9ch; font: 600 12.5px var(--mono); text-align: right }
.user { width: 14ch; overflow-wrap: anywhere }
.chips { display: flex; flex: 1 1 200px; flex-wrap: wrap; gap: 4px }
.chip { --c: var(--faint); padding: 0 7px; border-radius: 9px; font-size: 12px; overflow-wrap: anywhere }
.chip, ins, del { color: var(--c); background: color-mix(in srgb, var(--c) 12%, transparent); text-decoration: none }
.insert, ins { --c: var(--added) } .update { --c: var(--changed) } .define { --c: var(--accent) }
.delete, .truncate, .drop, del { --c: var(--removed) }
.changes { padding: 0 4px 8px 24px; overflow-x: auto }
.records { font: 12.5px/1.6 var(--mono) }
.records td { padding: 2px 14px 2px 0; vertical-align: baseline; white-space: nowrap }
.records td:first-child { min-width: calc(9ch + 14px); color: var(--faint); text-align: right }
.records td:last-child { width: 100%; min-width: 240px; white-space: pre-wrap; overflow-wrap: anywhere }
.cell, .key:not(:empty) { display: inline-block; margin-right: 14px }
.key { font-weight: 600 }
@media (max-width: 640px) {
  body { padding: 12px }
  svg text { font-size: 15px }
  .bytes { display: none }
  .changes { padding-left: 4px }
  .records tr { display: flex; flex-wrap: wrap }
}
`;
