"""The twelve optimisers of Shehadeh & Kůdela (2025): a file for each, over the shared `_parts`."""

from ela.optimizers._minimize import METHODS, Result, minimize

__all__ = ["METHODS", "Result", "minimize"]
