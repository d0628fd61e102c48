import numpy as np
import pytest

from suites.uav import Scenario


@pytest.fixture(scope="session")
def waves():
    """The scenario of the reference values."""
    x, y = np.meshgrid(np.arange(1, 901), np.arange(1, 801))
    return Scenario(
        terrain=80 + 60 * np.sin(x / 70) * np.cos(y / 110) + 0.05 * x,
        threats=[
            (150 + 137 * k % 560, 120 + 211 * k % 560, 100, 40 + 7 * k % 30) for k in range(1, 16)
        ],
        start=(60, 45, 150),
        goal=(830, 760, 150),
        name="waves",
    )


@pytest.fixture(scope="session")
def small():
    """A 6 × 5 scenario in which no parameter has its default."""
    return Scenario(
        terrain=np.arange(30).reshape(5, 6),
        threats=[(4, 2, 7, 0.5), (2, 4, 8, 0.25)],
        start=(2, 1, 15),
        goal=(5, 4, 12),
        name="small",
        height_band=(10, 20),
        x_range=(2, 5.5),
        y_range=(1, 4),
        drone_size=0.125,
        danger_distance=2,
        penalty=np.inf,
        waypoints=3,
    )


@pytest.fixture(scope="session")
def contents():
    """Maps a scenario to plain values that `==` can compare."""
    return lambda scenario: {
        name: np.asarray(getattr(scenario, name)).tolist() for name in Scenario.__annotations__
    }
