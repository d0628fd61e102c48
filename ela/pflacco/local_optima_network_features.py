"""pflacco's local optima networks, which are not part of `ela.pflacco`."""

from ela.pflacco._call import left_out as _left_out

compute_local_optima_network = _left_out("compute_local_optima_network")
calculate_lon_features = _left_out(
    "calculate_lon_features", "needs a network that is built by evaluating the function itself"
)
