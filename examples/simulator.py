"""An external program: how far a ball flies through air, for an angle in degrees and a speed in m/s.

blastopt run --command 'python3 examples/simulator.py' --bounds=5:85,1:40 --maximize --budget 1000 --workers 2
"""

import math
import sys


def distance(angle: float, speed: float, drag: float = 0.02, step: float = 0.01) -> float:
    x, y = 0.0, 0.0
    forward, up = speed * math.cos(math.radians(angle)), speed * math.sin(math.radians(angle))
    while y + up * step >= 0:
        x, y = x + forward * step, y + up * step
        slowing = drag * math.hypot(forward, up) * step
        forward, up = forward * (1 - slowing), up * (1 - slowing) - 9.81 * step
    return x + forward * y / -up


# With --each-point the point is in the arguments. Otherwise each line of the input has one.
for point in [sys.argv[1:]] if len(sys.argv) > 1 else map(str.split, sys.stdin):
    print(distance(*map(float, point)), flush=True)
