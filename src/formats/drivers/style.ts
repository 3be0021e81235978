/**
 * The sheets' only style, which content security policies allow by its hash. A sheet is laid out for what A4 and Letter
 * have in common inside the margins: 186 by 255 mm. `fit.ts` knows these sizes.
 */
export const SHEET_STYLE = `
@page { margin: 12mm }
* { box-sizing: border-box }
html { font: 10.5pt/1.3 Arial, "Liberation Sans", Helvetica, sans-serif; color: #000; background: #fff }
body, h1, h2, p, ol, dl, dd { margin: 0; padding: 0 }
article { max-width: 186mm; margin: 0 auto; overflow-wrap: anywhere }
article + article { break-before: page }
header { display: flex; justify-content: space-between; align-items: baseline; gap: 6mm; border-bottom: 1.5pt solid }
header p { flex: none }
h1 { font-size: 18pt }
h2 { margin: 1em 0 .25em; font-size: 1em; break-after: avoid }
small, dt, footer { color: #444 }
small { font-size: .85em }
.top { display: grid; grid-template-columns: 2fr 3fr; gap: 5mm; margin-top: 3mm }
.top dl:only-child { grid-column: span 2 }
dt { font-size: .85em }
dd { margin-bottom: .45em }
dd b { font-size: 1.45em }
svg { width: 100%; border: .5pt solid #888; font-size: 11px }
svg path { fill: none; stroke-linejoin: round; stroke-linecap: round }
.alone { stroke: #777; stroke-width: 2 }
.platoon { stroke: #0b4fc4; stroke-width: 6 }
.scale { stroke: #000 }
svg circle { fill: #fff; stroke: #000 }
svg .end circle { fill: #000 }
svg .end text { fill: #fff }
svg g text { text-anchor: middle; font-weight: bold; font-size: 10px }
svg .road { text-anchor: middle; paint-order: stroke; stroke: #fff; stroke-width: 3 }
ol { list-style: none }
li { display: grid; grid-template-columns: 1.9em 5.6em 4.6em 1fr; align-items: baseline; padding: .25em 0; border-top: .5pt solid #aaa; break-inside: avoid }
li.day { display: block; font-weight: bold; break-after: avoid }
li p span { display: block }
.warning { margin-top: .3em; padding-left: .5em; border-left: 2.5pt solid }
footer { margin-top: 3mm; font-size: 7pt }
.small { font-size: 9pt }
.smaller, .columns { font-size: 7.5pt }
.smallest { font-size: 6pt }
@media print {
  :is(.columns, .smallest) .top { grid-template-columns: 3fr 2fr }
  :is(.columns, .smallest) ol { columns: 2; column-gap: 4mm }
  :is(.columns, .smallest) li { grid-template: auto 1fr / 1.7em 5.1em 1fr; align-items: start; padding: .15em 0 }
  :is(.columns, .smallest) li > span + small { grid-area: 2 / 2 }
  :is(.columns, .smallest) li p { grid-area: 1 / 3 / 3 }
  :is(.columns, .smallest) li p span { display: inline }
}
@media screen {
  body { padding: 4mm }
  article { font-size: 1rem !important }
  article + article { margin-top: 14mm }
}
@media screen and (max-width: 560px) {
  header, .top { display: block }
  li p { grid-column: 2 / -1 }
}
`;
