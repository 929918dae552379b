"""Prints the milliseconds of one small call through rpy2, over 10,000 calls."""

import time

from rpy2 import robjects

add = robjects.r("function(a, b) a + b")
start = time.perf_counter()
for i in range(10_000):
    assert add(float(i), 1.0)[0] == i + 1
print((time.perf_counter() - start) / 10)
