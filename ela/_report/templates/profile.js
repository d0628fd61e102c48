// One problem: its verdict, and its features beside the reference and its neighbours.

const OWN = { colour: "#000", marker: "*", area: 60 };
const NEIGHBOUR_LOOKS = [
  { colour: "#0072b2", marker: "o", area: 20 },
  { colour: "#009e73", marker: "s", area: 11 },
  { colour: "#cc79a7", marker: "D", area: 9 },
];
const DIFFERENCES_IN_WORDS = 3;

/** The kept features that the problem has, those first in which it differs most from its nearest. */
function profileRows(view, problem) {
  const nearest = problem.neighbours[0].problem;
  const fitted = view.problems.filter((other) => !other.candidate);
  const rows = view.kept.map((feature, k) => {
    const [least, low, high, most] = [0, 0.05, 0.95, 1].map((share) => d3.quantile(fitted, share, (p) => p.position[k]));
    const own = problem.position[k];
    return { ...feature, k, own, difference: own - nearest.position[k], least, low, high, most };
  });
  return d3.sort(rows.filter(({ own }) => own !== null), (row) => -Math.abs(row.difference));
}

function drawProfile(problem, rows, width) {
  const reach = d3.max(rows, ({ own, least, most }) => Math.max(Math.abs(own), -least, most));
  // Far values would squeeze the rest, so the axis then grows logarithmically.
  const power = 10 ** Math.floor(Math.log10(reach));
  const ticks = reach > 1000 ? [-power, 0, power] : [-100, -10, -2, 0, 2, 10, 100];
  const compressed = reach > 8 && { type: "symlog", constant: 2, ticks, tickFormat: "~g" };
  const labels = new Map(rows.map(({ name }) => [name, shortened(name, 36)]));
  const explained = ({ name, meaning }) => `${name}: ${meaning}`;
  const neighbours = problem.neighbours.map((link, rank) =>
    dotsOf(rows, () => NEIGHBOUR_LOOKS[rank], { x: ({ k }) => link.problem.position[k], y: "name" }),
  );
  return Plot.plot({
    width,
    height: 44 + 16 * rows.length,
    marginTop: 4,
    marginBottom: 40,
    marginLeft: 14 + 5.8 * d3.max(labels.values(), (label) => label.length),
    marginRight: 12,
    style: { ...PLOT_STYLE, fontSize: "11px" },
    x: { label: "standard deviations", labelAnchor: "center", labelArrow: false, inset: 8, ticks: 5, ...compressed },
    y: { domain: labels.keys(), axis: null },
    marks: [
      Plot.text(rows, { y: "name", text: ({ name }) => labels.get(name), frameAnchor: "left", textAnchor: "end", dx: -4, title: explained }),
      Plot.ruleY(rows, { y: "name", x1: "least", x2: "most", stroke: "#ececec", strokeWidth: 9, title: explained }),
      Plot.ruleY(rows, { y: "name", x1: "low", x2: "high", stroke: "#d2d2d2", strokeWidth: 9, title: explained }),
      Plot.ruleX([0], { stroke: "#999", strokeWidth: 0.6 }),
      ...neighbours.reverse(),
      dotsOf(rows, () => OWN, { x: "own", y: "name", title: ({ own }) => shown(own) }),
    ],
  });
}

function verdictNotes(problem) {
  const { novel, borderline, p_value, distance, nearest_title, why, failure } = problem;
  const sentences = [
    novel !== null && `p = ${shown(p_value)}. It lies ${shown(distance)} from the nearest problem of the reference, ${nearest_title}.`,
    why && `${capitalised(why).replace(/\.$/, "")}.`,
    borderline && "Other sample points could change this verdict.",
    failure,
  ].filter(Boolean);
  return sentences.length > 0 && element("p", {}, sentences.join(" "));
}

/** Related features share their words, which are then said once. */
function differencesInWords(problem, rows) {
  const clause = (row) => (row.difference > 0 ? row.high : row.low);
  const distinct = d3.groups(rows.filter((row) => Math.abs(row.difference) >= 0.5), clause);
  const items = distinct.slice(0, DIFFERENCES_IN_WORDS).map(([words, [{ name, meaning, difference }]]) =>
    element("li", {}, words, small(`${name} ${d3.format("+.1f")(difference)}${meaning && `: ${meaning}`}`)),
  );
  const nearest = problem.neighbours[0].problem.title;
  if (!items.length) return [element("p", {}, `No feature differs from ${nearest} by half a standard deviation.`)];
  return [element("h4", {}, `Compared with ${nearest}`), element("ul", { className: "differences" }, items)];
}

function profilePanel(view, problem, width, select) {
  const labels = [problem.title !== problem.problem && problem.problem, problem.style.label];
  if (problem.family && problem.family !== problem.problem) labels.push(`family ${problem.family}`);
  const head = [
    element("h3", {}, problem.title, " ", badges(problem)),
    element("p", { className: "note" }, labels.filter(Boolean).join(" · ")),
    ...doubtNotes(problem),
    verdictNotes(problem),
  ];
  if (!problem.neighbours.length) return [...head, element("p", {}, "It has no features, and so no profile.")];

  const rows = profileRows(view, problem);
  const key = [
    { look: OWN, problem, text: problem.title },
    ...problem.neighbours.map(({ problem: other, distance }, rank) => ({
      look: NEIGHBOUR_LOOKS[rank],
      problem: other,
      text: `${other.title}, ${shown(distance)} away`,
    })),
  ];
  const save = () => downloadSvg(`profile ${problem.title}`, stack([drawLegend(key, 520), drawProfile(problem, rows, 520)], 520));
  const population = view.hasCandidates ? "the reference" : "all problems in this view";
  return [
    ...head,
    element("div", { className: "heading" }, element("h4", {}, "Profile, and neighbours in this view"), button("Save as SVG", save, "screen")),
    element("ul", { className: "key" }, key.map((item) => element("li", {}, swatch(item.look), button(item.text, () => select(item.problem), "link")))),
    drawProfile(problem, rows, width),
    element("p", { className: "note" }, `The bars span ${population}, and their darker part the middle 90 %. Point at a feature for its meaning.`),
    ...differencesInWords(problem, rows),
  ];
}
