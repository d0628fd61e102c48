"""Users' samples, and the one reader of their files.

bytes ─► rows of cells (_text, _xlsx, _ioh) ─► named columns (_tabulate) ─► X and y (_roles)
"""

from ela.samples._box_names import name_with_bounds
from ela.samples._read import read_sample, read_table
from ela.samples._sample import Sample

__all__ = ["Sample", "name_with_bounds", "read_sample", "read_table"]
