"""Flags that several commands have, and their translation into keyword arguments."""

import argparse
import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ela._cli.shell import Parser


def add_design(parser: Parser) -> None:
    """The flags of `Sampling`, which `sampling_of` reads."""
    add = parser.add_argument_group("sampling and features").add_argument
    add("--seed", type=int, default=0, help="of all randomness (default: 0)")
    add("--samples-per-dim", type=int, default=250, metavar="N", help="(default: 250)")
    add(
        "--sampler",
        choices=["uniform", "lhs", "sobol"],
        default="uniform",
        help="(default: uniform)",
    )
    add_engine(add)
    add_big_regression(add)
    add_sets(add)
    add_failed_beyond(add)


def add_sets(add: Any) -> None:
    add("--sets", nargs="+", metavar="SET", help="the feature sets (default: the paper's six)")
    add(
        "--peaks",
        choices=["pflacco", "flacco"],
        default="pflacco",
        help="count the peaks of y as this package does (default: pflacco)",
    )


def add_failed_beyond(add: Any) -> None:
    add(
        "--failed-beyond",
        type=float,
        metavar="B",
        help="in your function or sample, a value with |y| > B is a failed evaluation",
    )


def add_big_regression(add: Any) -> None:
    add(
        "--skip-big-regression",
        action="store_true",
        help="leave out ela_meta.quad_w_interact.adj_r2, which needs most of the memory",
    )


def add_engine(add: Any) -> None:
    add("--engine", choices=["fast", "pflacco"], default="fast", help="(default: fast)")


def add_max_memory(add: Any) -> None:
    add(
        "--max-memory",
        type=float,
        metavar="GB",
        help="refuse work estimated to need more (default: 8, or what the machine has if less)",
    )


def add_workers(parser: Parser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--jobs", type=int, metavar="N", help="cores to use (default: all)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--cache", type=Path, metavar="DIR", help="for finished work (default: your cache folder)")
    add("--no-cache", action="store_true", help="neither read nor write the cache")
    add_max_memory(add)


def sampling_of(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `Sampling`."""
    sets = args.sets and [name for word in args.sets for name in word.split(",") if name]
    return {
        "seed": args.seed,
        "samples_per_dim": args.samples_per_dim,
        "sampler": args.sampler,
        "big_regression": not args.skip_big_regression,
        "engine": args.engine,
        "sets": sets,
        "peaks": args.peaks,
        "failed_beyond": args.failed_beyond,
    }


@contextlib.contextmanager
def workers_of(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    from platformdirs import user_cache_path

    from ela._runtime.cluster import connect

    with connect(args.scheduler) if args.scheduler else contextlib.nullcontext() as client:
        yield {
            "jobs": args.jobs,
            "client": client,
            "cache": None if args.no_cache else args.cache or user_cache_path("uav-ela"),
            "progress": True,
            "max_memory": args.max_memory,
        }
