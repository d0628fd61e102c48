"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const tooltip = document.getElementById("tooltip");
const named = all(".dot, #problems tr[data-name], #candidates tr[data-name]");

// Pointing at a problem lights it up in every panel and table.
document.addEventListener("pointerover", (event) => {
  const { name, suite, detail } = event.target.closest("[data-name]")?.dataset ?? {};
  for (const element of named) element.classList.toggle("lit", element.dataset.name === name);
  tooltip.hidden = suite === undefined;
  if (tooltip.hidden) return;
  tooltip.textContent = `${name} (${suite})\n${detail}`.trim();
  const room = document.documentElement.clientWidth - tooltip.offsetWidth - 4;
  tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 14, room))}px`;
  tooltip.style.top = `${event.clientY + 14}px`;
});

function applyControls() {
  const method = document.querySelector("[name=method]:checked")?.value;
  const shown = new Set(all("[name=suite]:checked").map((box) => box.value));
  if (method) for (const figure of all("figure")) figure.hidden = figure.dataset.method !== method;
  for (const dot of all(".dot")) dot.classList.toggle("off", !shown.has(dot.dataset.suite));
}
document.addEventListener("change", applyControls);
window.addEventListener("pageshow", applyControls); // a reload may restore the controls

function compareCells(a, b) {
  if ("number" in a.dataset && "number" in b.dataset) return a.dataset.number - b.dataset.number;
  return a.textContent.localeCompare(b.textContent, "en", { numeric: true });
}

for (const heading of all("th")) {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const cell = (row) => row.cells[heading.cellIndex];
    const empty = (row) => cell(row).textContent === "";
    const order = (a, b) => empty(a) - empty(b) || sign * compareCells(cell(a), cell(b));
    body.append(...[...body.rows].sort(order));
  });
}
