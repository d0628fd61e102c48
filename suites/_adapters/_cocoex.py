"""Problems of a cocoex.Suite."""

from functools import cached_property
from typing import Any

from suites._adapters._outside import Outside, bbob_family, check_plain
from suites._problem import Array


def describe(source: Any) -> Outside:
    if source.id is None:
        raise ValueError(
            "this cocoex problem was freed when its suite moved on; convert each one as it comes: "
            "[suites.as_problem(p) for p in suite]"
        )
    check_plain(
        source.id,
        several_objectives=source.number_of_objectives > 1,
        constraints=source.number_of_constraints > 0,
        integers=source.number_of_integer_variables > 0,
    )
    return Outside(
        function=_Coco(source),
        lower=source.lower_bounds,
        upper=source.upper_bounds,
        name=source.id,
        suite="coco",
        family=_family(source),
    )


def _family(source: Any) -> str:
    suite = source.suite.decode()
    if suite in ("bbob", "bbob-largescale", "bbob-boxed"):
        return bbob_family(source.id_function, boxed=suite == "bbob-boxed")
    return source.id.rpartition("_i")[0]


class _Coco:
    """A cocoex problem that outlives its turn in a suite.

    The original is called for as long as it lives, so that its counters and observers see the
    evaluations. Once it is freed, or in another process, a twin takes over.
    """

    def __init__(self, source: Any) -> None:
        self._source, self._suite, self._id = source, source.suite.decode(), source.id
        self._instance, self._dim = source.id_instance, source.dimension

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k != "_twin"} | {"_source": None}

    @cached_property
    def _twin(self) -> tuple[Any, Any]:
        import cocoex

        suite = cocoex.Suite(
            self._suite, f"instances: {self._instance}", f"dimensions: {self._dim}"
        )
        return suite.get_problem(self._id), suite  # the problem points into its suite

    def __call__(self, x: Array) -> float:
        alive = self._source is not None and self._source.id is not None
        return (self._source if alive else self._twin[0])(x)
