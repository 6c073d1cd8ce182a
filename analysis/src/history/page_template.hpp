// The style and the script of the history page. The page can be read without the script, which adds
// the search and shows the run under the pointer.
#pragma once

#include <string_view>

namespace ndevm::analysis {

inline constexpr std::string_view kHistoryPageStyle = R"css(
body { margin: 0 auto; padding: 1rem 1rem 3rem; max-width: 80rem; color: #1c1c1c; background: #fff;
       font: 16px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: .4rem 0; font-size: 1.7rem; }
h2 { margin: 1.8rem 0 .6rem; border-bottom: 1px solid #ccc; font-size: 1.3rem; }
h3 { margin: 1.2rem 0 .4rem; font-size: 1rem; }
section h3 { margin-top: .4rem; font-size: .95rem; line-height: 1.3; }
p { max-width: 52rem; margin: .4rem 0; }
ul { margin: .4rem 0; padding: 0; list-style: none; font-size: .9rem; }
li { margin: .25rem 0; }
a, summary { color: #0b5394; cursor: pointer; }
small, .note { color: #555; font-size: .85rem; font-weight: normal; }
input { box-sizing: border-box; width: 100%; max-width: 26rem; margin: .4rem 0; padding: .45rem; font: inherit; }
.rise { color: #c2310a; }
.fall { color: #00796b; }
.cards { display: grid; gap: .75rem; grid-template-columns: repeat(auto-fill, minmax(min(21rem, 100%), 1fr)); }
figure { margin: 0; padding: .5rem .7rem; border: 1px solid #ddd; border-radius: 6px; font-size: .9rem;
         content-visibility: auto; contain-intrinsic-size: auto 13rem; }
figure:target { border-color: #0b5394; }
figure ul { margin: 0; font-size: .8rem; }
.chart { display: grid; grid-template-columns: auto 1fr; column-gap: .35rem; margin-top: .4rem; font-size: .75rem; color: #555; }
.x, .y { display: flex; justify-content: space-between; white-space: nowrap; }
.y { flex-direction: column; margin-block: -.4em; line-height: 1; text-align: right; }
.x { grid-column: 2; }
output { grid-column: 1 / 3; min-height: 1.45em; color: #1c1c1c; }
svg { width: 100%; height: 7.5rem; border: solid #bbb; border-width: 0 0 1px 1px; overflow: visible;
      cursor: crosshair; touch-action: pan-y pinch-zoom; }
path { fill: none; stroke: currentColor; stroke-width: 2; vector-effect: non-scaling-stroke; }
.dots { stroke: #4a5866; stroke-width: 3; stroke-linecap: round; }
.few { stroke-width: 6; }
.bars { stroke: #b4bec8; stroke-width: 1; }
.band { fill: #0b539422; stroke: none; }
.level { stroke: #0b5394; }
.break { stroke: #777; stroke-width: 1; stroke-dasharray: 3 3; }
.cursor { stroke: #000; stroke-width: 1; }
)css";

inline constexpr std::string_view kHistoryPageScript = R"js(
const cursor = document.createElementNS("http://www.w3.org/2000/svg", "path");
cursor.setAttribute("class", "cursor");
let shown = 0;

function show(svg, choose) {
  const chart = svg.parentElement, values = chart.dataset.values.split(",");
  shown = Math.max(0, Math.min(values.length - 1, choose(values.length)));
  const run = document.getElementById(chart.parentElement.dataset.runs).children[shown];
  const value = values[shown] ? `${Number(values[shown])} ${chart.dataset.unit}` : "Not measured";
  chart.querySelector("output").textContent = `${value} at ${run.textContent}`;
  cursor.setAttribute("d", `M${2 * shown + 1} 0v${svg.viewBox.baseVal.height}`);
  if (cursor.parentNode !== svg) svg.append(cursor);
}

for (const type of ["pointermove", "pointerdown"]) {
  document.addEventListener(type, event => {
    const svg = event.target.closest("svg"), box = svg?.getBoundingClientRect();
    if (svg) show(svg, runs => Math.floor(runs * (event.clientX - box.left) / box.width));
  });
}
document.addEventListener("keydown", event => {
  const svg = event.target.closest("svg"), move = {ArrowLeft: -1, ArrowRight: 1}[event.key];
  if (svg && move) show(svg, runs => cursor.parentNode === svg ? shown + move : runs - 1);
});

const search = document.querySelector("input");
const cards = [...document.querySelectorAll("figure[id]")];
const names = cards.map(card => card.firstChild.textContent.toLowerCase());
function filter() {
  const words = search.value.toLowerCase().split(" ");
  cards.forEach((card, at) => { card.hidden = !words.every(word => names[at].includes(word)); });
}
search.hidden = false;
search.addEventListener("input", filter);
// A link must not lead to a curve that the search hides.
document.addEventListener("click", event => {
  if (event.target.closest("a") && search.value) { search.value = ""; filter(); }
});
)js";

}  // namespace ndevm::analysis
