"""The default engine: our own code, sharing whatever depends on X alone."""

import operator
from collections.abc import Callable

from ela._arrays import Array
from ela._runtime.once import Once
from ela._runtime.threads import serial_blas, thread_map
from ela.features._disp import dispersion
from ela.features._distr import distribution
from ela.features._ic import information_content
from ela.features._input import Response
from ela.features._meta import MetaModels
from ela.features._nbc import nearest_better
from ela.features._options import Options
from ela.features._pca import principal_components
from ela.features._shared.axes import Axes
from ela.features._shared.geometry import Geometry
from ela.features._values import Features, Values


class FastEngine:
    def __init__(self, points: Array, options: Options) -> None:
        self._points, self._options = points, options
        with serial_blas():
            self._axes = Axes(points)
        self._models = MetaModels(self._axes, options)
        self._geometries = Once(2 * options.threads + 1)

    def features(self, response: Response, lower: Array, width: Array) -> Features:
        y = response.y
        # With many y, the caller's threads already fill the cores.
        threads = self._options.threads if self._options.single_use else 1
        halves: list[Callable[[], Values]] = [
            lambda: self._by_distance(y, width, threads),
            lambda: (
                distribution(y)
                | principal_components(self._axes, width, y)
                | self._models.features(response, lower, width)
            ),
        ]
        with serial_blas():
            first, second = thread_map(operator.call, halves, threads)
        return Features.of(first | second)

    def _by_distance(self, y: Array, width: Array, threads: int) -> Values:
        # Boxes that are multiples of each other share their neighbours and their tour.
        shape = width / width.max()
        geometry = self._geometries.get(
            shape.tobytes(), lambda: Geometry(self._points * shape, threads=threads)
        )
        unit = geometry.unit * width.max()
        return (
            dispersion(geometry, unit, y)
            | nearest_better(geometry, y)
            | information_content(geometry.tour(self._options.ic_start), unit, y)
        )
