"""Compare suites of problems in feature space, as Figure 5 of the paper does."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ela._cli import inputs, options
from ela._cli.shell import Parser, execute, one_line

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(prog="ela compare", description=__doc__)
    add = parser.add_argument
    add("--dim", type=int, help="(default: 30, or that of an added sample)")
    add(
        "--suites",
        nargs="+",
        default=["uav", "bbob", "cec", "abs"],
        metavar="SUITE",
        help=f"of {', '.join(inputs.SUITES)}, or files of scenarios (default: uav bbob cec abs)",
    )
    add(
        "--add",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="samples and scenarios to draw among the suites",
    )
    add("--corr-threshold", type=float, default=0.95, metavar="R", help="(default: 0.95)")
    add("--replicates", type=int, default=1, metavar="N", help="repeat on N independent designs")
    options.add_engine(add)
    add("--verify", type=int, default=0, metavar="N", help="recompute N problems with pflacco")
    add("--out", type=Path, metavar="DIR", help="(default: results/compare-dDIM)")
    options.add_design(parser)
    options.add_workers(parser)
    inputs.add_sample_options(parser)
    return execute(parser, _run, argv)


def _run(args: argparse.Namespace) -> None:
    from ela._comparison import compare_suites
    from ela._runtime.files import check_writable

    named, others = inputs.split_suites([*inputs.split_list(args.suites), *args.add])
    own, dim = inputs.resolve(others, args)
    out = args.out or Path("results") / f"compare-d{dim}"
    check_writable(out)
    with options.workers_of(args) as workers:
        comparison = compare_suites(
            [*named, *own],
            dim=dim,
            engine=args.engine,
            corr_threshold=args.corr_threshold,
            replicates=args.replicates,
            verify=args.verify,
            **options.design_of(args),
            **workers,
        )
    comparison.save(out, command=args.command)

    if args.verify:
        _print_verification(comparison.summary["verification"])
    kept = [f"{len(space.kept)} in {name}" for name, space in comparison.spaces.items()]
    count = len(comparison.table())
    print(f"{count} problems in dimension {dim}; features kept: {', '.join(kept)}.")
    print(f"Tables, figures and report.html are in {out}")
    if args.replicates > 1:
        noise = comparison.tables["noise"].dropna()
        for space, fitted in comparison.spaces.items():
            ratio = noise["ratio"][(noise["space"] == space) & noise["feature"].isin(fitted.kept)]
            print(
                f"Sampling noise in the kept {space} features is a median {ratio.median():.0%} of "
                f"their spread between problems, and at most {ratio.max():.0%}: see noise.csv."
            )
    print("", *map(one_line, str(comparison).split("\n")), sep="\n")


def _print_verification(report: dict[str, Any]) -> None:
    print(f"Largest relative deviation from pflacco on {one_line(', '.join(report['problems']))}:")
    for name, largest in report["largest_deviation"].items():
        line = f"  {name:<10} " + ("undefined" if largest is None else f"{largest:.1e}")
        if (exact := report["where_pflacco_is_exact"][name]) not in (None, largest):
            line += f"  ({exact:.1e} without the features that pflacco only approximates)"
        print(line)
    for entry in report["defined_in_one_engine"]:
        print(f"  defined in one engine only: {one_line(entry)}")


if __name__ == "__main__":
    sys.exit(main())
