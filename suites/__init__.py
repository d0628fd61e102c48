"""Optimisation problems: the UAV, BBOB, CEC and ABS suites, and your own."""

from suites._catalog import get, load
from suites._problem import Problem

__all__ = ["Problem", "get", "load"]
