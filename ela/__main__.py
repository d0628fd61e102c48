"""The script `ela`: ``ela compare`` is ``python -m ela.compare``."""

import sys
from collections.abc import Sequence
from importlib import import_module

from ela._cli.shell import Parser

COMMANDS = {
    "compare": "compare suites of problems in feature space",
    "novelty": "test whether problems are unlike a reference",
    "describe": "print the features of a sample file",
    "design": "write points at which to evaluate your function elsewhere",
    "generate": "write new UAV scenarios",
    "rank": "rank optimisers on problems",
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = Parser(prog="ela", description="Exploratory landscape analysis.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        commands.add_parser(name, help=purpose)
    command = parser.parse_args(arguments[:1]).command
    return int(import_module(f"ela.{command}").main(arguments[1:]))


if __name__ == "__main__":
    sys.exit(main())
