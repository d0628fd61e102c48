"""Guarded reading of .npz and MATLAB files, for scenarios here and for samples in `ela`."""

from suites.common.formats.arrays import matlab_reader, numeric_arrays
from suites.common.formats.guard import Refusal, file_type, reading

__all__ = ["Refusal", "file_type", "matlab_reader", "numeric_arrays", "reading"]
