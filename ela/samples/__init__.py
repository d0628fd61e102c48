"""Users' samples, and the one reader of their files.

    file ─► unpacked (_packed), of a kind (_kinds)
         ─► rows of cells (_text, _xlsx) ─► named columns (_tabulate; or _parquet, _json)
         ─► roles (_roles) ─► X and y (_split), with doubts (_column_doubts) ─► Sample

Arrays (_named_arrays), pairs of files (_two_files) and IOHprofiler logs (_ioh) choose their own
columns, and then take the same last steps.
"""

from ela.samples._box_names import bounds_in, name_with_bounds
from ela.samples._limits import MAX_CELLS, MAX_ROWS
from ela.samples._read import holds_one_column, read_sample, read_table
from ela.samples._sample import Sample

__all__ = [
    "MAX_CELLS",
    "MAX_ROWS",
    "Sample",
    "bounds_in",
    "holds_one_column",
    "name_with_bounds",
    "read_sample",
    "read_table",
]
