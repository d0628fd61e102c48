"""Guarded reading of NumPy's and MATLAB's files, for scenarios here and for samples in `ela`."""

from suites.common.formats.arrays import array_shapes, matlab_reader, numeric_arrays
from suites.common.formats.guard import Refusal, file_type, reading

__all__ = ["Refusal", "array_shapes", "file_type", "matlab_reader", "numeric_arrays", "reading"]
