"""Rank optimisers on problems, as sections 3 and 4 of the paper do."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ela._cli import inputs, options, sample_options
from ela._cli.shell import Parser, execute, one_line

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(prog="ela rank", description=__doc__)
    add = parser.add_argument
    add(
        "--suites",
        nargs="+",
        default=["uav"],
        metavar="SUITE",
        help="suites, their problems (uav:7), scenario files or folders, module:function "
        "(default: uav)",
    )
    add("--methods", nargs="+", metavar="METHOD", help="(default: all twelve)")
    size = parser.add_mutually_exclusive_group().add_argument
    size("--dims", "--dim", dest="dim", nargs="+", metavar="DIM", help="(default: 15)")
    size("--waypoints", nargs="+", metavar="N", help="the same as --dims, divided by three")
    add("--budgets", nargs="+", default=["1e3"], metavar="B", help="per dimension (default: 1e3)")
    add("--runs", type=int, default=1, metavar="N", help="on each problem (default: 1)")
    add("--seed", type=int, default=0, help="of all randomness (default: 0)")
    add("--no-features", action="store_true", help="do not relate the ranking to the landscapes")
    add("--out", type=Path, default="results/rank", metavar="DIR", help="(default: %(default)s)")
    sample_options.add_objective_options(parser)
    inputs.add_calling_options(parser)
    options.add_workers(parser)
    return execute(parser, _run, argv)


def _run(args: argparse.Namespace) -> None:
    from ela._ranking import rank_optimizers
    from ela._runtime.files import check_writable
    from ela.optimizers import METHODS

    check_writable(args.out)
    if args.waypoints:
        args.dim = [str(3 * n) for n in _numbers(args.waypoints)]
    dims = _numbers(args.dim) if args.dim else [inputs.dim_of_bounds(args) or 15]
    problems = inputs.resolve_in_dims(args.suites, args, dims)
    with options.workers_of(args) as workers:
        study = rank_optimizers(
            list(dict.fromkeys(problems)),
            dims=dims,
            budgets=_numbers(args.budgets),
            methods=inputs.split_list(args.methods) if args.methods else METHODS,
            runs=args.runs,
            seed=args.seed,
            features=not args.no_features,
            **workers,
        )
    study.save(args.out, command=args.command)

    for (suite, dim, budget), rows in study.ranking.groupby(["suite", "dim", "budget"], sort=False):
        shown = rows.sort_values("friedman_rank").loc[:, "method":"p_holm"]
        title = f"{suite}, dimension {dim}, {budget:,}·dim evaluations ({rows['measure'].iloc[0]})"
        _print_table(title, shown)
    if "waypoints" in study.tables:
        _print_table("The best path by number of waypoints", study.tables["waypoints"])
    if "budget_gains" in study.tables:
        gains = study.tables["budget_gains"].query("method == 'best'").drop(columns="method")
        _print_table("Gain in the best value from a larger budget", gains)
    print(*map(one_line, str(study).split("\n")), sep="\n")
    print(f"Tables and figures are in {args.out}")


def _numbers(words: list[str]) -> list[int]:
    numbers = []
    for word in inputs.split_list(words):
        try:
            number = float(word)
        except ValueError:
            number = 0.0
        if number < 1 or not number.is_integer():
            raise ValueError(f"expected a positive whole number such as 15 or 1e3, got {word!r}")
        numbers.append(int(number))
    return list(dict.fromkeys(numbers))


def _print_table(title: str, table: "pd.DataFrame") -> None:
    text = table.to_string(index=False, float_format="{:.3g}".format, na_rep="-")
    print(one_line(title), text, "", sep="\n")


if __name__ == "__main__":
    sys.exit(main())
