// The page: what the controls choose, and what is drawn again when they change.

const PRINTED_SIZE = { width: 560, height: 400 };
const REACH = 18; // pixels within which the pointer finds a dot

const state = { view: null, colours: null, selected: null, hidden: new Set(), zoom: d3.zoomIdentity };
const withReference = byId("with-reference").control;
const lines = new Map(); // each listed problem's row in the table

const currentLayout = () => state.view.layouts[byId("method").selectedIndex];
const query = () => byId("search").value.trim();
const isListed = (view, problem) => problem.candidate || !view.hasCandidates || withReference.checked;

function mapOptions() {
  const { view, colours, selected, hidden, zoom } = state;
  const layout = currentLayout();
  const width = byId("map").clientWidth || PRINTED_SIZE.width;
  const height = Math.round(Math.max(300, Math.min(0.66 * width, 560)));
  const full = fullScales(layout, width, height);
  const scales = { x: zoom.rescaleX(full.x), y: zoom.rescaleY(full.y) };
  const problems = placed(view, layout).filter((problem) => !hidden.has(colours.look(problem)));
  const found = query() ? new Set(problems.filter((problem) => matches(problem, query()))) : null;
  return { problems, layout, colours, scales, width, height, found, selected };
}

function showMap() {
  byId("map").replaceChildren(drawMap(mapOptions()));
  byId("caption").textContent = currentLayout().caption;
}

function showColours() {
  state.colours = colouring(state.view, byId("colour").value);
  state.hidden.clear();
  const boxes = entries(placed(state.view, currentLayout()), state.colours).map(({ look, text }) => {
    const onchange = ({ target }) => {
      state.hidden[target.checked ? "delete" : "add"](look);
      showMap();
    };
    return element("label", {}, element("input", { type: "checkbox", checked: true, onchange }), swatch(look), text);
  });
  const { ramp, meaning } = state.colours;
  const scale = ramp ? [element("div", { className: "ramp" }, ramp(), small(meaning))] : [];
  byId("legend").replaceChildren(...boxes, ...scale);
  showMap();
}

function showProblems() {
  const { view } = state;
  const wanted = query() ? (problem) => matches(problem, query()) : (problem) => isListed(view, problem);
  const rows = byInterest(view.problems.filter(wanted));
  const count = `${rows.length} problem${rows.length === 1 ? "" : "s"}`;
  lines.clear();
  function prepareRow(line, problem) {
    lines.set(problem, line);
    line.classList.toggle("selected", problem === state.selected);
    line.onclick = () => selectAndReveal(problem);
  }
  const title = query() ? `${count} found` : count;
  const columns = problemColumns(view);
  byId("problems").replaceChildren(table({ title, file: `problems ${view.title}`, level: "h3", columns, rows, prepareRow }));
}

function showProfile() {
  const panel = byId("profile");
  const width = (panel.clientWidth || PRINTED_SIZE.width) - 32;
  panel.replaceChildren(...profilePanel(state.view, state.selected, width, select).filter(Boolean));
}

function select(problem) {
  lines.get(state.selected)?.classList.remove("selected");
  lines.get(problem)?.classList.add("selected");
  state.selected = problem;
  showMap();
  showProfile();
}

function selectAndReveal(problem) {
  select(problem);
  byId("profile").scrollTop = 0;
  byId("profile").firstChild.scrollIntoView({ block: "nearest" });
}

/** Replace a menu's options; the choice stays if one of the same text is among them. */
function offer(menu, options) {
  const before = menu.selectedOptions[0]?.text;
  menu.replaceChildren(...options);
  menu.selectedIndex = Math.max(0, [...menu.options].findIndex(({ text }) => text === before));
  menu.parentNode.hidden = menu.options.length < 2;
}

function colourOptions(view) {
  const features = view.features.map((feature, k) => ({ ...feature, value: `feature:${k}` }));
  const groups = d3.groups(features.filter(({ values }) => values), ({ dropped }) => dropped === null);
  const option = ({ name, value, meaning }) => element("option", { value, title: meaning }, name);
  return [
    new Option("suite"),
    view.hasFamilies && new Option("family"),
    view.hasVerdicts && new Option("verdict"),
    ...groups.map(([kept, group]) => element("optgroup", { label: kept ? "kept features" : "dropped features" }, group.map(option))),
  ].filter(Boolean);
}

function showView() {
  const view = VIEWS[byId("view").selectedIndex];
  const before = state.selected;
  const namesakes = view.problems.filter(({ problem }) => problem === before?.problem);
  const same = namesakes.find(({ candidate }) => candidate === before.candidate) ?? namesakes[0];
  state.view = view;
  state.selected = same ?? byInterest(view.problems)[0];
  offer(byId("method"), view.layouts.map(({ method }) => new Option(method)));
  offer(byId("colour"), colourOptions(view));
  byId("with-reference").hidden = !view.hasCandidates;
  byId("features").replaceChildren(featureTable(view, "h2"));
  showColours();
  resetZoom();
  showProblems();
  showProfile();
}

// Zooming and pointing

const map = d3.select("#map");
const zoom = d3
  .zoom()
  .scaleExtent([1, 500])
  .clickDistance(4)
  .filter(isForTheMap)
  .on("zoom", ({ transform }) => {
    state.zoom = transform;
    byId("tooltip").hidden = true;
    showMap();
  });

/** On a map that is not zoomed, one finger scrolls the page. */
function isForTheMap(event) {
  return !event.button && !(event.touches?.length === 1 && state.zoom.k === 1);
}

function resetZoom() {
  const { width, height } = mapOptions();
  const whole = [[0, 0], [width, height]];
  map.call(zoom.extent(whole).translateExtent(whole)).call(zoom.transform, d3.zoomIdentity);
}

/** Around the selected problem, if it is in the picture. */
function zoomBy(factor) {
  const { scales, layout, selected, width, height } = mapOptions();
  const [x, y] = [scales.x(layout.x[selected.row]), scales.y(layout.y[selected.row])];
  const inside = x > 0 && x < width && y > 0 && y < height;
  map.call(zoom.scaleBy, factor, inside ? [x, y] : [width / 2, height / 2]);
}

function problemAt(event) {
  const { problems, layout, scales, found } = mapOptions();
  const [x, y] = d3.pointer(event, map.node());
  const distance = ({ row }) => Math.hypot(scales.x(layout.x[row]) - x, scales.y(layout.y[row]) - y);
  const near = problems.filter((problem) => distance(problem) < REACH);
  // A dot drawn on top wins over those that it covers.
  const lead = (problem) => (found?.has(problem) ? REACH : problem.candidate ? 4 : 0);
  return d3.least(near, (problem) => distance(problem) - lead(problem));
}

function showTooltip(event) {
  const [tooltip, problem] = [byId("tooltip"), problemAt(event)];
  tooltip.hidden = !problem;
  map.style("cursor", problem ? "pointer" : null);
  if (!problem) return;
  const standing = [problem.style.label, problem.verdict, problem.doubts.length > 0 && "⚠ doubts"];
  const text = [problem.title, standing.filter(Boolean).join(" · "), state.colours.describe?.(problem)];
  tooltip.textContent = text.filter(Boolean).join("\n");
  tooltip.style.left = "0"; // so that it is measured unsqueezed
  const room = document.documentElement.clientWidth - tooltip.offsetWidth - 4;
  tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 14, room))}px`;
  tooltip.style.top = `${event.clientY + 14}px`;
}

// Paper has no controls, so it gets every view, every layout and every row.

function printedView(view) {
  const { options } = element("select", {}, colourOptions(view));
  const same = [...options].find(({ text }) => text === byId("colour").selectedOptions[0].text);
  const colours = colouring(view, same?.value ?? "suite");
  const figures = view.layouts.map((layout) => {
    const scales = fullScales(layout, PRINTED_SIZE.width, PRINTED_SIZE.height);
    const picture = mapWithLegend({ problems: placed(view, layout), layout, colours, scales, ...PRINTED_SIZE });
    return element("figure", {}, picture, element("figcaption", {}, layout.caption));
  });
  const rows = byInterest(view.problems.filter((problem) => isListed(view, problem)));
  return element(
    "section",
    {},
    element("h2", {}, view.title),
    element("div", { className: "figures" }, figures),
    table({ title: "Problems", level: "h3", columns: problemColumns(view), rows }),
    featureTable(view, "h3"),
  );
}

window.addEventListener("beforeprint", () => {
  byId("printed").replaceChildren(...VIEWS.map(printedView));
  for (const details of document.querySelectorAll("details")) details.open = true;
});
window.addEventListener("afterprint", () => byId("printed").replaceChildren());

map.on("pointermove", showTooltip);
map.on("pointerleave", () => (byId("tooltip").hidden = true));
map.on("click", (event) => {
  const problem = problemAt(event);
  if (problem) select(problem);
});
byId("view").onchange = showView;
byId("method").onchange = resetZoom;
byId("colour").onchange = showColours;
byId("search").oninput = () => {
  showMap();
  showProblems();
};
byId("search").onkeydown = ({ key }) => {
  if (key === "Enter" && lines.size) selectAndReveal(lines.keys().next().value);
};
withReference.onchange = showProblems;
byId("zoom-in").onclick = () => zoomBy(2);
byId("zoom-out").onclick = () => zoomBy(0.5);
byId("zoom-reset").onclick = resetZoom;
byId("save-map").onclick = () => downloadSvg(`${currentLayout().method} ${state.view.title}`, mapWithLegend(mapOptions()));
byId("print").onclick = () => window.print();

byId("tables").append(...CONTENT.tables.map(givenTable));
if (VIEWS.length) {
  offer(byId("view"), VIEWS.map(({ title }) => new Option(title)));
  showView();
  let drawnWidth = byId("map").clientWidth;
  window.addEventListener("resize", () => {
    if ([0, drawnWidth].includes(byId("map").clientWidth)) return; // being printed, or only taller
    drawnWidth = byId("map").clientWidth;
    resetZoom();
    showProfile();
  });
} else {
  byId("explorer").remove();
}
