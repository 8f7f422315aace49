"""The look of the report."""

STYLE = """
:root { color-scheme: light dark; --page: #f4f5f7; --paper: #fff; --text: #1c232b;
  --muted: #5d6875; --line: #e1e5ea; --trace: #a4adb8; --accent: #1c74b8; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14181d; --paper: #1d232a; --text: #e6eaee; --muted: #9aa5b1;
    --line: #313a44; --trace: #66717e; --accent: #6ab4ee; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 28px 20px; max-width: 1180px; background: var(--page);
  color: var(--text); font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 0 0 10px; font-size: 17px; }
h3 { margin: 12px 0 2px; font-size: 14px; }
h2 small, h3 small { margin-left: 10px; font-size: 14px; font-weight: 400; }
i.dot { display: inline-block; width: .7em; height: .7em; margin-right: .5em; border-radius: 50%; }
p, ul { margin: 6px 0; }
small, header p, footer, figcaption, th, dt { color: var(--muted); }
section { margin: 16px 0; padding: 16px 20px; background: var(--paper);
  border: 1px solid var(--line); border-radius: 10px; }
figure, svg, tr { break-inside: avoid; }
h2, h3 { break-after: avoid; }
.pair { display: grid; gap: 12px 32px; align-items: start;
  grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
.pair > figure { max-width: 560px; align-self: end; }
.overlays { display: grid; gap: 12px 16px;
  grid-template-columns: repeat(auto-fill, minmax(190px, 1fr)); }
figure { margin: 0; }
figcaption { font-size: 13px; }
figcaption b { color: var(--text); font-weight: 600; }
svg { display: block; width: 100%; }
svg text { fill: var(--muted); font-size: 11.5px; }
svg path { fill: none; stroke-linejoin: round; }
.grid { stroke: var(--line); }
.trace { stroke: var(--trace); stroke-width: .8; }
.wave { stroke: var(--muted); }
.mean { stroke: var(--text); stroke-width: 1.1; }
.curve { stroke: var(--accent); stroke-width: 1.8; }
circle.dot, svg .diamond { fill: var(--accent); }
.ring { fill: none; stroke-width: 2.5; }
.boundary { stroke: var(--muted); stroke-dasharray: 4 3; }
.view { fill: none; stroke: var(--text); }
.blocks { --least: 290px; display: grid; gap: 12px 32px; margin-top: 12px; align-items: start;
  grid-template-columns: repeat(auto-fill, minmax(min(var(--least), 100%), 1fr)); }
.blocks.wide { --least: 480px; }
.blocks td:not(:nth-child(2)) { overflow-wrap: normal; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px 3px 0; text-align: left;
  border-bottom: 1px solid var(--line); }
th { font-weight: 500; overflow-wrap: normal; }
.whole { white-space: nowrap; }
audio { display: block; width: 220px; max-width: 28vw; height: 28px; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 20px; margin: 8px 0; }
dd { margin: 0; }
pre { margin: 8px 0; padding: 10px 12px; background: var(--page); border-radius: 6px;
  white-space: pre-wrap; user-select: all; }
footer { font-size: 12px; }
@media (max-width: 600px) { section { padding: 12px 10px; } table { font-size: 12px; }
  th, td { padding-right: 4px; overflow-wrap: anywhere; } .whole { white-space: normal; } }
@media print { body { background: none; } audio { display: none; } }
"""
