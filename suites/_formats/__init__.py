"""Guarded reading of .npz and MATLAB files, for scenarios here and for samples in `ela`."""

from suites._formats.arrays import matlab_reader, numeric_arrays
from suites._formats.guard import Refusal, file_type, reading

__all__ = ["Refusal", "file_type", "matlab_reader", "numeric_arrays", "reading"]
