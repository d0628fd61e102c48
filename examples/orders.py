"""An example problem: split the orders for six goods between two suppliers who give discounts."""

import numpy as np

FIRST_PRICE = np.array([10.0, 12.0, 9.0, 14.0, 11.0, 13.0])
SECOND_PRICE = np.array([11.0, 11.0, 10.0, 13.0, 12.0, 13.0])


def cost(shares):
    """`shares` go to the first supplier. Twice the amount costs only √2 times as much."""
    return FIRST_PRICE @ np.sqrt(shares) + SECOND_PRICE @ np.sqrt(1 - shares)


if __name__ == "__main__":  # writes orders.csv
    from pathlib import Path

    import pandas as pd

    points = np.random.default_rng(0).random((600, 6)).round(3)
    table = pd.DataFrame(points, columns=["rice", "wheat", "oats", "maize", "barley", "rye"])
    table["cost"] = np.apply_along_axis(cost, 1, points).round(4)
    table.to_csv(Path(__file__).with_suffix(".csv"), index=False)
