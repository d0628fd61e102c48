"""Test whether problems are unlike a reference of benchmark problems, and say why."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ela._cli import inputs, options
from ela._cli.shell import Parser, execute, note, one_line

if TYPE_CHECKING:
    import pandas as pd

    from ela._novelty import Assessment

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(prog="ela novelty", description=__doc__)
    add = parser.add_argument
    add(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="a scenario or sample file, a folder of them, module:function (with --bounds), "
        "a suite, or one of its problems as suite:number[:instance]",
    )
    add(
        "--against",
        nargs="+",
        metavar="SUITE",
        help="the reference: suites, or files or folders of scenarios "
        "(default: bbob cec abs, and for a UAV scenario also, separately, uav)",
    )
    add("--alpha", type=float, default=0.05, help="the false-alarm rate (default: 0.05)")
    add("--space", choices=["unit", "raw"], default="unit", help="(default: unit)")
    add("--dim", type=int, help="of functions, scenarios and suite problems (default: 30)")
    add("--json", action="store_true", help="print a JSON list with an object for each verdict")
    add("--out", type=Path, default="results/novelty", metavar="DIR", help="(default: %(default)s)")
    options.add_design(parser)
    options.add_workers(parser)
    inputs.add_sample_options(parser)
    return execute(parser, _run, argv)


def _run(args: argparse.Namespace) -> None:
    from ela._novelty import sentence, verdict_table
    from ela._runtime.files import check_writable, plain

    check_writable(args.out)
    by_space = _assess(args)
    table = verdict_table(by_space[args.space], args.alpha)
    sentences = [sentence(assessment, args.alpha) for assessment in by_space[args.space]]
    _save(args, by_space, table, sentences)
    note(f"the table, figures and report.html are in {args.out}")
    if args.json:
        print(json.dumps(plain(table.assign(sentence=sentences).to_dict("records")), indent=1))
        return
    columns = ["name", "against", "novel", "p_value", "p_adjusted", "distance", "nearest"]
    if table["against"].is_unique:
        columns.remove("p_adjusted")
    shown = table[columns].assign(novel=table["novel"].map({True: "yes", False: "no"}))
    for column in ("name", "against", "nearest"):
        shown[column] = shown[column].map(one_line)
    print(shown.to_string(index=False, float_format="{:.3f}".format, na_rep="-"), end="\n\n")
    print(*map(one_line, sentences), sep="\n")
    for against, smallest in table.groupby("against", sort=False)["smallest_p"].max().items():
        print(f"The smallest p that {one_line(against)} can give is {smallest:.3g}.")


def _assess(args: argparse.Namespace) -> dict[str, list["Assessment"]]:
    """In the space of the verdict, and in the other one for the report."""
    from ela._novelty import DEFAULT_REFERENCE, assess
    from ela._runtime.workers import Workers
    from ela._table import Sampling
    from suites.uav import UavProblem

    candidates, dim = inputs.resolve(args.inputs, args)
    questions: list[tuple[list, list]] = [(candidates, list(DEFAULT_REFERENCE))]
    if args.against:
        questions = [(candidates, inputs.resolve_evaluable(args.against, args, dim))]
    elif scenarios := [each for each in candidates if isinstance(each, UavProblem)]:
        questions.append((scenarios, ["uav"]))

    spaces = sorted(["raw", "unit"], key=lambda space: space != args.space)
    sampling = Sampling(**options.design_of(args))
    with options.workers_of(args) as workers:
        answers = [
            assess(*each, args.alpha, spaces, sampling, Workers(**workers)) for each in questions
        ]
    return {space: [a for answer in answers for a in answer[space]] for space in ("raw", "unit")}


def _save(
    args: argparse.Namespace,
    by_space: dict[str, list["Assessment"]],
    table: "pd.DataFrame",
    sentences: list[str],
) -> None:
    from ela._novelty import by_reference, verdict_files
    from ela._report import novelty_report
    from ela._runtime.versions import versions
    from ela.plots._figures import figure_files, novelty_figure
    from suites.common.writing import write_files

    settings = {"alpha": args.alpha, "space": args.space} | options.design_of(args)
    summary = {"command": args.command, "settings": settings, "versions": versions()}
    groups = {space: by_reference(assessments) for space, assessments in by_space.items()}
    files = verdict_files(table, summary | {"sentences": sentences})
    files["report.html"] = novelty_report(summary, sentences, table, groups)
    for number, group in enumerate(groups[args.space], 1):
        files |= figure_files(novelty_figure(group), f"novelty-{number}".removesuffix("-1"))
    write_files(args.out, files)


if __name__ == "__main__":
    sys.exit(main())
