"""Optimisation problems: the UAV, BBOB, CEC and ABS suites, and your own."""

from suites import uav
from suites._adapters import as_problem
from suites._catalog import get, load
from suites._problem import Problem

__all__ = ["Problem", "as_problem", "get", "load", "uav"]
