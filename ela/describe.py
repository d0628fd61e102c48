"""Print the 46 landscape features of a sample file."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from ela._cli import options, sample_options
from ela._cli.shell import Parser, execute

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(prog="ela describe", description=__doc__)
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a table as text, .xlsx, .npz, .mat, or an IOH log")
    add("--json", action="store_true", help="print a JSON object; undefined features are null")
    add(
        "--space",
        choices=["raw", "unit"],
        default="raw",
        help="measure in the file's coordinates, or with the box as the unit cube (default: raw)",
    )
    options.add_engine(add)
    options.add_big_regression(add)
    options.add_max_memory(add)
    sample_options.add_sample_options(parser)
    return execute(parser, _run, argv)


def _run(args: argparse.Namespace) -> None:
    from ela._runtime.files import plain, stamp
    from ela.features import compute_features
    from suites.uav import is_scenario_file

    if is_scenario_file(args.file):
        raise ValueError(f"{args.file} is a UAV scenario, not a sample: give it to `ela novelty`")
    sample = sample_options.sample_of(args.file, args)
    features = compute_features(
        sample.X if args.space == "raw" else sample.unit_points(),
        sample.y,
        engine=args.engine,
        big_regression=not args.skip_big_regression,
        max_memory=args.max_memory,
    )
    undefined = features.attrs["undefined"]
    if args.json:
        about = {"points": len(sample.y), "dim": sample.dim, "space": args.space}
        found = {"features": features.to_dict(), "undefined": undefined}
        print(json.dumps(plain(stamp("description", 1) | about | found), indent=1))
        return
    for name, value in features.items():
        shown = f" undefined: {undefined[name]}" if name in undefined else f"{value: .8g}"
        print(f"{name:<36} {shown}")


if __name__ == "__main__":
    sys.exit(main())
