// The content that `content.py` wrote, as objects.

const CONTENT = JSON.parse(byId("content").textContent);
const SUITES = d3.index(CONTENT.suites, (style) => style.key);
const FAMILIES = d3.index(CONTENT.families, (style) => style.key);
const GREY = "#ababab";

// In the order in which a table lists them
const VERDICTS = new Map([
  ["novel", "#c23b00"],
  ["novel, borderline", "#f0a060"],
  ["not novel, borderline", "#8ec6ea"],
  ["not novel", "#0072b2"],
  ["not tested", "#444444"],
]);

function verdictOf({ novel, borderline, failure, neighbours }) {
  if (novel === null) return failure || !neighbours.length ? "not tested" : "";
  return (novel ? "novel" : "not novel") + (borderline ? ", borderline" : "");
}

function readView({ problems: columns, ...view }) {
  const names = Object.keys(columns);
  const problems = columns.problem.map((_, row) =>
    Object.fromEntries([["row", row], ...names.map((name) => [name, columns[name][row]])]),
  );
  const link = ([row, distance]) => ({ problem: problems[row], distance });
  for (const problem of problems) {
    problem.style = SUITES.get(problem.suite);
    problem.verdict = verdictOf(problem);
    problem.position = problem.position.map((z) => (z === null ? null : z / 100));
    problem.neighbours = problem.neighbours.map(link);
    problem.foreign = problem.foreign.map(link)[0];
    const { title, style, family, verdict, why, doubts } = problem;
    const words = [problem.problem, title, style.label, family, verdict, why, doubts.length ? "doubts" : ""];
    problem.searchable = words.join("\n").toLowerCase();
  }
  return {
    ...view,
    problems,
    kept: view.features.filter((feature) => feature.dropped === null),
    hasCandidates: problems.some((problem) => problem.candidate),
    hasVerdicts: problems.some((problem) => problem.novel !== null),
    hasFamilies: problems.some((problem) => problem.family),
  };
}

const VIEWS = CONTENT.views.map(readView);

/** Whether a problem holds every word. A verdict counts whole: "novel" must not find "not novel". */
function matches(problem, query) {
  const wanted = query.trim().toLowerCase();
  if (wanted === "novel" || wanted === "not novel") return problem.verdict.startsWith(wanted);
  return wanted.split(/\s+/).every((word) => problem.searchable.includes(word));
}
