"""Benchmarks of opfunu."""

from typing import Any

from suites._adapters._outside import Outside


def describe(source: Any) -> Outside:
    name = f"opfunu_{type(source).__name__}"
    return Outside(
        function=source.evaluate,
        lower=source.lb,
        upper=source.ub,
        name=name,
        title=f"opfunu {source.name}",
        suite="opfunu",
        family=name,
        optimum=source.f_global,
    )
