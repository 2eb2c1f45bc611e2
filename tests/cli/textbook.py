"""The built-ins as their sources print them, for mpmath."""

from itertools import accumulate, pairwise

from mpmath import cos, e, exp, floor, fprod, log, mpf, pi, sin, sqrt


def indexed(x):
    return enumerate(x, 1)


def branin(x, pi):
    return (
        (x[1] - mpf("5.1") / (4 * pi**2) * x[0] ** 2 + 5 / pi * x[0] - 6) ** 2
        + 10 * (1 - 1 / (8 * pi)) * cos(x[0])
        + 10
    )


def waves(v, lead):
    return sum(j * cos((j + lead) * v + j) for j in range(1, 6))


def shekel(x, wells):
    centres = [(4, 4), (1, 1), (8, 8), (6, 6), (3, 7), (2, 9), None, (8, 1), (6, 2), (7, 3.6)]
    rows = [2 * centre if centre else (5, 5, 3, 3) for centre in centres]
    widths = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5]
    return -sum(1 / (sum((v - a) ** 2 for v, a in zip(x, rows[k], strict=True)) + widths[k]) for k in range(wells))


def tripod(x):
    p, q = int(x[0] >= 0), int(x[1] >= 0)
    return q * (1 + p) + abs(x[0] + 50 * q * (1 - 2 * p)) + abs(x[1] + 50 * (1 - 2 * q))


def five_uneven_peak_trap(v):
    pieces = [
        (2.5, -80, 2.5),
        (5, 64, 2.5),
        (7.5, -64, 7.5),
        (12.5, 28, 7.5),
        (17.5, -28, 17.5),
        (22.5, 32, 17.5),
        (27.5, -32, 27.5),
        (30, 80, 27.5),
    ]
    return next(slope * (v - zero) for end, slope, zero in pieces if v <= end)


def inverted_cosine_term(a, b):
    w = a**2 + b**2 + a * b / 2
    return -exp(-w / 8) * cos(4 * sqrt(w))


TEXTBOOK = {
    "sphere": lambda x: sum(v**2 for v in x),
    "rastrigin": lambda x: sum(v**2 - 10 * cos(2 * pi * v) + 10 for v in x),
    "rosenbrock": lambda x: sum(100 * (b - a**2) ** 2 + (1 - a) ** 2 for a, b in pairwise(x)),
    "ackley": lambda x: (
        20 + e - 20 * exp(-sqrt(sum(v**2 for v in x) / len(x)) / 5) - exp(sum(cos(2 * pi * v) for v in x) / len(x))
    ),
    "griewank": lambda x: sum(v**2 for v in x) / 4000 - fprod(cos(v / sqrt(i)) for i, v in indexed(x)) + 1,
    "schwefel": lambda x: -sum(v * sin(sqrt(abs(v))) for v in x),
    "himmelblau": lambda x: (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2,
    "ellipsoid": lambda x: sum(i * v**2 for i, v in indexed(x)),
    "schwefel-1.2": lambda x: sum(total**2 for total in accumulate(x)),
    "schwefel-2.21": lambda x: max(abs(v) for v in x),
    "schwefel-2.22": lambda x: sum(abs(v) for v in x) + fprod(abs(v) for v in x),
    "different-powers": lambda x: sum(abs(v) ** (i + 1) for i, v in indexed(x)),
    "levy": lambda x: sin(3 * pi * x[0]) ** 2
    + sum((a - 1) ** 2 * (1 + sin(3 * pi * b) ** 2) for a, b in pairwise(x))
    + (x[-1] - 1) ** 2 * (1 + sin(2 * pi * x[-1]) ** 2),
    "zakharov": lambda x: sum(v**2 for v in x) + sum(sum(i * v / 2 for i, v in indexed(x)) ** k for k in (2, 4)),
    "step": lambda x: sum(floor(v + 0.5) ** 2 for v in x),
    "quartic": lambda x: sum(i * v**4 for i, v in indexed(x)),
    "alpine": lambda x: sum(abs(v * sin(v) + v / 10) for v in x),
    "pathological": lambda x: sum(
        0.5 + (sin(sqrt(100 * a**2 + b**2)) ** 2 - 0.5) / (1 + (a**2 - 2 * a * b + b**2) ** 2 / 1000)
        for a, b in pairwise(x)
    ),
    "inverted-cosine-wave": lambda x: sum(inverted_cosine_term(a, b) for a, b in pairwise(x)),
    "branin": lambda x: branin(x, pi),
    "gem/branin": lambda x: branin(x, mpf(22) / 7),
    "martin-gaddy": lambda x: (x[0] - x[1]) ** 2 + ((x[0] + x[1] - 10) / 3) ** 2,
    "perm": lambda x: sum(sum((i**k + 0.5) * ((v / i) ** k - 1) for i, v in indexed(x)) ** 2 for k in range(1, 5)),
    "michalewicz": lambda x: -sum(sin(v) * sin(i * v**2 / pi) ** 20 for i, v in indexed(x)),
    # opfunu's has its first two variables swapped in one term.
    "colville": lambda x: 100 * (x[0] ** 2 - x[1]) ** 2
    + (x[0] - 1) ** 2
    + (x[2] - 1) ** 2
    + 90 * (x[2] ** 2 - x[3]) ** 2
    + 10.1 * ((x[1] - 1) ** 2 + (x[3] - 1) ** 2)
    + 19.8 * (x[1] - 1) * (x[3] - 1),
    "tripod": tripod,
    "schaffer-6": lambda x: 0.5
    + (sin(sqrt(x[0] ** 2 + x[1] ** 2)) ** 2 - 0.5) / (1 + (x[0] ** 2 + x[1] ** 2) / 1000) ** 2,
    "shekel-5": lambda x: shekel(x, 5),
    "shekel-7": lambda x: shekel(x, 7),
    "shekel-10": lambda x: shekel(x, 10),
    "shubert": lambda x: fprod(waves(v, 1) for v in x),
    "extended-hansen": lambda x: waves(x[0], -1) * waves(x[1], 1) + sum(max(0, v - 10) for v in x),
    "modified-rastrigin": lambda x: sum(10 + 9 * cos(2 * pi * k * v) for k, v in zip((3, 4), x, strict=True)),
    "vincent": lambda x: sum(sin(10 * log(v)) for v in x) / len(x),
    "foxholes": lambda x: 500
    - 1
    / (0.002 + sum(1 / (1 + i + (x[0] - 16 * (i % 5 - 2)) ** 6 + (x[1] - 16 * (i // 5 - 2)) ** 6) for i in range(25))),
    "equal-maxima": lambda x: sin(5 * pi * x[0]) ** 6,
    "decreasing-maxima": lambda x: exp(-2 * log(2) * ((x[0] - 0.1) / 0.8) ** 2) * sin(5 * pi * x[0]) ** 6,
    "uneven-maxima": lambda x: sin(5 * pi * (x[0] ** 0.75 - 0.05)) ** 6,
    "uneven-decreasing-maxima": lambda x: exp(-2 * log(2) * ((x[0] - 0.08) / 0.854) ** 2)
    * sin(5 * pi * (x[0] ** 0.75 - 0.05)) ** 6,
    "two-peak-trap": lambda x: 160 * (15 - x[0]) / 15 if x[0] < 15 else 40 * (x[0] - 15),
    "central-two-peak-trap": lambda x: 16 * x[0] if x[0] < 10 else 32 * (15 - x[0]) if x[0] < 15 else 40 * (x[0] - 15),
    "five-uneven-peak-trap": lambda x: five_uneven_peak_trap(x[0]),
    "gem/de-jong": lambda x: 3905.93 - 100 * (x[0] ** 2 - x[1]) ** 2 - (1 - x[0]) ** 2,
    "kgsa/f5": lambda x: 200 - (x[0] ** 2 + x[1] - 11) ** 2 - (x[0] + x[1] ** 2 - 7) ** 2,
    "kgsa/f9": lambda x: -4
    * ((4 - 2.1 * x[0] ** 2 + x[0] ** 4 / 3) * x[0] ** 2 + x[0] * x[1] + (4 * x[1] ** 2 - 4) * x[1] ** 2),
    "kgsa/f11": lambda x: -fprod(waves(v, 1) for v in x),
    "kgsa/f15": lambda x: (x[0] - 0.3) ** 2 + (x[1] - 0.2) ** 2,
    "bbbc/f16": lambda x: 0.26 * (x[0] ** 2 + x[1] ** 2) - 0.48 * x[0] * x[1],
}
