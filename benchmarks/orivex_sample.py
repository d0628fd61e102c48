"""Time orivex on the sample in a file. Runs in its own environment; `features.py` calls it."""

import json
import sys
import time

import numpy as np
import orivex

sample = np.load(sys.argv[1])
X, y, ours = sample["X"], sample["y"], set(sample["names"].tolist())
names = [feature.name for feature in orivex.list_features() if feature.name in ours]
times = []
for _ in range(5):
    start = time.perf_counter()
    orivex.compute(orivex.LandscapeSample(X, y, lower=[-5] * 30, upper=[5] * 30), names)
    times.append(time.perf_counter() - start)
print(json.dumps({"features": len(names), "seconds": min(times)}))
