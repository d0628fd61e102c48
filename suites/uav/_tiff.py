"""Terrain from a TIFF elevation model."""

import contextlib
import logging
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray

from suites.common.formats.guard import Refusal, check_cells, check_stream, file_type, reading
from suites.common.warning import warn

_GDAL_NODATA = 42113
_DEFLATE = (tifffile.COMPRESSION.ADOBE_DEFLATE, tifffile.COMPRESSION.DEFLATE)


def read_terrain(path: Path, nodata: float | None) -> NDArray[Any]:
    """The first image, with each no-data cell given the height of the nearest valid one."""
    with reading(path), _quiet_tifffile():
        if file_type(path) != "tiff":
            raise Refusal("not a TIFF file")
        with tifffile.TiffFile(path) as tiff:
            if not tiff.pages:
                raise Refusal("truncated or damaged: it holds no image")
            page = tiff.pages.first
            _check(page, path)
            heights = _decode(page, path)
            tag = page.tags.valueof(_GDAL_NODATA, "").strip().replace(",", ".")
        void = _voids(heights, [float(tag or "nan"), math.nan if nodata is None else nodata])
        if void.all():
            raise Refusal("every cell is marked as having no data")
    if not void.any():
        return heights

    from scipy.ndimage import distance_transform_edt

    marks = ", ".join(f"{mark:g}" for mark in np.unique(heights[void])[:5])
    warn(
        f"{path}: filled {void.sum():,} of {void.size:,} cells that had no data ({marks}) "
        "with the height of the nearest valid cell"
    )
    nearest = distance_transform_edt(void, return_distances=False, return_indices=True)
    return heights[tuple(nearest)]


def _check(page: tifffile.TiffPage, path: Path) -> None:
    """Refuse what is no elevation model, too large or cut short, before decoding it."""
    if len(page.shape) != 2 or page.dtype is None or page.dtype.kind not in "iuf":
        raise Refusal(
            f"an elevation model has one band of numbers, but this image has shape {page.shape} "
            f"and type {page.dtype}"
        )
    chunk = math.prod(page.chunks)
    check_cells(max(math.prod(page.shape), chunk))
    segments = list(zip(page.dataoffsets, page.databytecounts, strict=True))
    size, end = path.stat().st_size, max(map(sum, segments))
    if end > size:
        raise Refusal(f"truncated: the file has {size:,} of {end:,} bytes or more")
    if page.compression in _DEFLATE:
        with path.open("rb") as file:
            for offset, length in segments:
                check_stream(file, offset, length, chunk * page.dtype.itemsize)


def _decode(page: tifffile.TiffPage, path: Path) -> NDArray[Any]:
    """Without imagecodecs, tifffile lacks LZW and the floating-point predictor. Pillow has both."""
    with contextlib.suppress(ImportError):  # some of tifffile's codecs fail only when called
        if page.compression in tifffile.TIFF.DECOMPRESSORS and (
            page.predictor in tifffile.TIFF.UNPREDICTORS
        ):
            return page.asarray()

    from PIL import Image, UnidentifiedImageError

    # Pillow would swap the bytes of big-endian numbers twice, and invert "0 is white".
    if page.parent.byteorder == "<" and page.photometric == tifffile.PHOTOMETRIC.MINISBLACK:
        with contextlib.suppress(UnidentifiedImageError), Image.open(path) as image:
            return np.asarray(image).astype(page.dtype)
    raise Refusal("its compression needs another package: pip install imagecodecs")


def _voids(heights: NDArray[Any], declared: list[float]) -> NDArray[np.bool_]:
    """Cells that hold NaN, a declared mark or one of the usual ones."""
    marks = np.array([-9999.0, *declared])
    with np.errstate(over="ignore"):  # marks and bounds may exceed a short float
        # No ground lies as deep as −32767, the first of the marks −32768, −99999, −3.4e38, …
        void = ~((heights > -32767.0) & (heights < 1e30))
        if heights.dtype.kind == "f":
            marks = marks.astype(heights.dtype)  # a float32 mark is declared in decimal
        elif heights.dtype.itemsize > 1:
            void |= heights == np.iinfo(heights.dtype).max
    return void | np.isin(heights, marks)


@contextlib.contextmanager
def _quiet_tifffile() -> Iterator[None]:
    """tifffile logs the damage that we go on to report."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    logger = logging.getLogger("tifffile")
    logger.addFilter(drop)
    try:
        yield
    finally:
        logger.removeFilter(drop)
