from importlib.util import find_spec

import numpy as np
import pytest
import tifffile
from PIL import Image

from suites.common.formats import guard
from suites.uav import Scenario

HEIGHTS = np.add.outer(7 * np.arange(16), np.arange(12))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "island.tif"


def load(path, **options):
    return Scenario.from_tiff(path, threats=[], start=(1, 1, 150), goal=(12, 16, 150), **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dtype", ["u1", "i2", ">i2", "u2", "i4", "f2", "f4", ">f4", "f8"])
@pytest.mark.parametrize("options", [{}, {"compression": "zlib", "tile": (16, 16)}])
def test_heights_are_read_as_stored(path, dtype, options):
    tifffile.imwrite(path, HEIGHTS.astype(dtype), **options)
    s = load(path, penalty=5)
    np.testing.assert_array_equal(s.terrain, HEIGHTS)
    assert (s.name, s.penalty) == ("island", 5)


@pytest.mark.parametrize(
    ("heights", "compression", "tags"),
    [
        (HEIGHTS.astype("u2") * 500, "tiff_lzw", {}),
        (HEIGHTS.astype("i4") - 50, "tiff_lzw", {317: 2}),
        (HEIGHTS.astype("f4") / 3, "tiff_lzw", {317: 3}),
        (HEIGHTS.astype("f4") / 3, "tiff_adobe_deflate", {317: 3}),
    ],
)
def test_lzw_and_predictors_are_read(path, heights, compression, tags):
    Image.fromarray(heights).save(path, compression=compression, tiffinfo=tags)
    np.testing.assert_array_equal(load(path).terrain, heights)


@pytest.mark.skipif(find_spec("imagecodecs") is not None, reason="the remedy is installed")
def test_a_compression_out_of_reach_names_the_remedy(path):
    tifffile.imwrite(path, HEIGHTS.astype("f8"))
    with tifffile.TiffFile(path, mode="r+") as tiff:
        tiff.pages.first.tags["Compression"].overwrite(5)
    with pytest.raises(ValueError, match="pip install imagecodecs"):
        load(path)


@pytest.mark.parametrize(
    ("dtype", "mark", "tag", "nodata"),
    [
        ("f4", np.nan, "nan", None),
        ("f4", np.finfo("f4").min, None, None),
        ("f8", -9999, None, None),
        ("i2", -32768, None, None),
        ("u2", 65535, None, None),
        ("u1", 255, "255", None),
        ("f4", -88.88, "-88.88", None),
        ("i2", -5, None, -5),
    ],
)
def test_cells_without_data_take_the_nearest_height(path, dtype, mark, tag, nodata):
    heights = HEIGHTS.astype(dtype)
    heights[:, :2] = mark
    tifffile.imwrite(path, heights, extratags=[(42113, "s", 0, tag)] if tag else [])
    with pytest.warns(UserWarning, match="island.tif: filled 32 of 192 cells") as caught:
        terrain = load(path, nodata=nodata).terrain
    np.testing.assert_array_equal(terrain, HEIGHTS[:, [2, 2, *range(2, 12)]])
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("image", "cause"),
    [(np.zeros((16, 12, 3), "u1"), "one band"), (np.full((16, 12), np.nan), "every cell")],
)
def test_an_image_without_heights_is_refused(path, image, cause):
    tifffile.imwrite(path, image)
    with pytest.raises(ValueError, match=f"island.tif: .*{cause}"):
        load(path)


@pytest.mark.parametrize("kept", [0, 2, 8, 60, -1])
def test_a_truncated_file_is_refused_without_other_noise(path, kept, caplog):
    tifffile.imwrite(path, HEIGHTS.astype("f4"))
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(ValueError, match=r"island.tif: (the file is empty|not a TIFF|truncated)"):
        load(path)
    assert not caplog.records


def test_too_many_cells_are_refused(path, monkeypatch):
    tifffile.imwrite(path, HEIGHTS.astype("f4"))
    monkeypatch.setattr(guard, "MAX_CELLS", 191)
    with pytest.raises(ValueError, match=r"192 cells.*over the limit"):
        load(path)
