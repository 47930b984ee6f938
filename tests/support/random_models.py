"""Random flows, put together from the terms that ecologists use.

Each term is written twice: as text in the course's notation, and as a Python closure for
`reference_solver`. Nothing here imports the package or SymPy.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field

SAMPLES = 20


@dataclass
class Term:
    """One summand in the rate of change of the species with index `species`.

    `rate(t, x, piece)` takes each jump from `piece`, so that it is smooth between restarts:
    `piece.time` lies strictly between two breakpoints, and `piece.above[switch]` is a side.
    """

    kind: str
    species: int
    text: str
    rate: Callable
    switches: tuple = ()  # (species, level): the formula changes where that species passes it
    breakpoints: tuple = ()  # times at which the formula changes, or that frame a narrow pulse
    bumps: tuple = ()  # (species, center, width) of a narrow smooth feature


@dataclass
class Case:
    """A flow and a run of it. `scales` holds a typical size for each species."""

    species: list
    scales: list
    start: dict
    until: float
    terms: list = field(default_factory=list)
    params: dict = field(default_factory=dict)
    extinct_below: float | None = None

    @property
    def equations(self):
        return {
            name: " + ".join(t.text for t in self.terms if t.species == i).replace("+ -", "- ")
            for i, name in enumerate(self.species)
        }

    @property
    def kinds(self):
        return {term.kind for term in self.terms}

    @property
    def times(self):
        """Times to compare at. The odd offset keeps them off the breakpoints."""
        return [self.until * (k - 0.3719) / SAMPLES for k in range(1, SAMPLES)] + [self.until]


def rounded(value):
    return float(f"{value:.3g}")


class Builder:
    """Adds random terms to a case. Names in capitals are text, and in lower case numbers."""

    def __init__(self, case, rng):
        self.case, self.rng = case, rng

    def number(self, letter, low, high, unit=1.0):
        """A number between `low` and `high` units, written as a parameter or as a literal."""
        value = rounded(unit * math.exp(self.rng.uniform(math.log(low), math.log(high))))
        if self.rng.random() < 0.25:
            return repr(value), value
        name = f"{letter}{len(self.case.params) + 1}"
        self.case.params[name] = value
        return name, value

    def add(self, *term, **features):
        self.case.terms.append(Term(*term, **features))

    def about(self, i):
        return self.case.species[i], self.case.scales[i]

    def each_period(self, period, *phases):
        periods = range(int(self.case.until / period) + 1)
        return tuple(k * period + phase for k in periods for phase in phases)

    def growth(self, i):
        X, scale = self.about(i)
        R, r = self.number("r", 0.2, 1.5)
        kind = self.rng.choice(
            ["exponential", "logistic", "logistic", "theta-logistic", "Gompertz", "Allee"]
        )
        if kind == "exponential":
            return self.add(kind, i, f"{R}*{X}", lambda t, x, piece: r * x[i])
        K, k = self.number("K", 1, 5, scale)
        if kind == "logistic":
            text = f"{R}*{X}*(1 - {X}/{K})"
            return self.add(kind, i, text, lambda t, x, piece: r * x[i] * (1 - x[i] / k))
        if kind == "theta-logistic":
            Q, q = self.number("theta", 0.4, 3)
            text = f"{R}*{X}*(1 - ({X}/{K})^{Q})"
            return self.add(kind, i, text, lambda t, x, piece: r * x[i] * (1 - (x[i] / k) ** q))
        if kind == "Gompertz":
            text = f"{R}*{X}*ln({K}/{X})"
            return self.add(
                kind, i, text, lambda t, x, piece: x[i] and r * x[i] * math.log(k / x[i])
            )
        A, a = self.number("A", 0.1, 0.4, k)
        text = f"{R}*{X}*({X}/{A} - 1)*(1 - {X}/{K})"
        return self.add(
            kind, i, text, lambda t, x, piece: r * x[i] * (x[i] / a - 1) * (1 - x[i] / k)
        )

    def death(self, i):
        X, _ = self.about(i)
        M, m = self.number("m", 0.1, 0.8)
        self.add("death", i, f"-{M}*{X}", lambda t, x, piece: -m * x[i])

    def response(self, i, j):
        """The share of its appetite that predator j meets from prey i: kind, text, closure."""
        (X, prey), (Y, predators) = self.about(i), self.about(j)
        H, h = self.number("H", 0.5, 2, prey)
        kind = self.rng.choice(
            ["Holling I", "Holling II", "Holling III", "Ivlev", "square root"]
            + ["Holling I", "Holling II", "Beddington", "ratio-dependent", "refuge"]
        )
        if kind == "refuge":
            S, s = self.number("s", 0.1, 0.8, prey)
            text = f"max({X} - {S}, 0)/{H}"
            return kind, text, lambda x, piece: piece.above[i, s] * (x[i] - s) / h, ((i, s),)
        if kind in ("Beddington", "ratio-dependent"):
            C, c = self.number("c", 0.3, 2, prey / predators)
            if kind == "Beddington":
                text = f"{X}/({H} + {X} + {C}*{Y})"
                return kind, text, lambda x, piece: x[i] / (h + x[i] + c * x[j]), ()
            text = f"{X}/({X} + {C}*{Y})"
            return kind, text, lambda x, piece: x[i] and x[i] / (x[i] + c * x[j]), ()
        text, share = {
            "Holling I": (f"{X}/{H}", lambda x, piece: x[i] / h),
            "Holling II": (f"{X}/({H} + {X})", lambda x, piece: x[i] / (h + x[i])),
            "Holling III": (
                f"{X}^2/({H}^2 + {X}^2)",
                lambda x, piece: x[i] ** 2 / (h**2 + x[i] ** 2),
            ),
            "Ivlev": (f"(1 - exp(-{X}/{H}))", lambda x, piece: -math.expm1(-x[i] / h)),
            "square root": (f"sqrt({X}/{H})", lambda x, piece: math.sqrt(x[i] / h)),
        }[kind]
        return kind, text, share, ()

    def predation(self, i, j):
        (_, prey), (Y, predators) = self.about(i), self.about(j)
        kind, SHARE, share, switches = self.response(i, j)
        A, a = self.number("a", 0.3, 1.5, prey / predators)
        B, b = self.number("b", 0.4, 1.5)
        for species, TEXT, factor in [(i, f"-{A}", -a), (j, B, b)]:
            self.add(
                kind,
                species,
                f"{TEXT}*{Y}*{SHARE}",
                lambda t, x, piece, factor=factor: factor * x[j] * share(x, piece),
                switches=switches,
            )

    def schedule(self, kind):
        """A factor that depends on time alone: text, closure and breakpoints.

        Seasons are of order one. Pulses are tall, with an area of order one.
        """
        until = self.case.until
        if kind == "constant":
            return "1", lambda t, piece: 1.0, ()
        if kind in ("window", "narrow window", "Gaussian pulse"):
            C, c = self.number("u", 0.05, 0.8, until)
            if kind == "window":
                D, d = self.number("u", 1.1, 2, c)
                return f"(1 if {C} < t < {D} else 0)", lambda t, piece: c < piece.time < d, (c, d)
            W, w = self.number("v", 0.001, 0.05)
            if kind == "narrow window":
                text = f"(1/{W} if {C} < t < {C} + {W} else 0)"
                return text, lambda t, piece: (c < piece.time < c + w) / w, (c, c + w)
            text = f"exp(-((t - {C})/{W})^2)/{W}"
            frame = tuple(c + k * w for k in range(-8, 9))
            return text, lambda t, piece: math.exp(-(((t - c) / w) ** 2)) / w, frame
        T, period = self.number("T", 0.06, 0.4, until)
        if kind == "sine":
            text = f"(1 + sin(2*pi*t/{T}))"
            return text, lambda t, piece: 1 + math.sin(2 * math.pi * t / period), ()
        years = self.each_period(period, 0)
        if kind == "sawtooth":
            return f"mod(t, {T})/{T}", lambda t, piece: t / period - piece.time // period, years
        if kind == "staircase":
            return f"floor(t/{T})/5", lambda t, piece: piece.time // period / 5, years
        if kind == "on and off":
            W, w = self.number("v", 0.2, 0.7, period)
            TALL, tall = "1", 1.0
        else:
            W, w = self.number("v", 0.001, 0.05)
            TALL, tall = f"1/{W}", 1 / w
        text = f"({TALL} if mod(t, {T}) < {W} else 0)"
        return (
            text,
            lambda t, piece: tall * (piece.time % period < w),
            self.each_period(period, 0, w),
        )

    def timed(self, what, kinds, i, SIZE, size):
        """Add `size(x)` times one of these kinds of schedule."""
        kind = self.rng.choice(kinds)
        WHEN, when, breakpoints = self.schedule(kind)
        self.add(
            f"{what}: {kind}",
            i,
            SIZE if kind == "constant" else f"{SIZE}*{WHEN}",
            lambda t, x, piece: size(x) * when(t, piece),
            breakpoints=breakpoints,
        )

    def season(self, i):
        H, h = self.number("h", 0.05, 0.6)
        kinds = ["sine", "sawtooth", "staircase", "on and off"]
        self.timed("season", kinds, i, f"-{H}*{self.case.species[i]}", lambda x: -h * x[i])

    def cull(self, i):
        H, h = self.number("h", 0.2, 2)
        kinds = ["narrow window", "Gaussian pulse", "repeated pulse"]
        self.timed("cull", kinds, i, f"-{H}*{self.case.species[i]}", lambda x: -h * x[i])

    def quota(self, i):
        Q, q = self.number("q", 0.03, 0.8, self.case.scales[i])
        kinds = ["constant", "constant", "on and off", "sine"]
        self.timed("quota", kinds, i, f"-{Q}", lambda x: -q)

    def release(self, i):
        G, g = self.number("g", 0.02, 0.5, self.case.scales[i])
        kinds = ["constant", "sine", "window", "on and off", "narrow window", "repeated pulse"]
        if self.case.extinct_below is None:
            kinds.append("Gaussian pulse")
        else:  # whether a rate that only touches zero is positive would be up to round-off
            kinds[1] = "constant"
        self.timed("release", kinds, i, G, lambda x: g)

    def band(self, i):
        X, scale = self.about(i)
        H, h = self.number("h", 0.05, 0.8)
        L, low = self.number("L", 0.3, 2, scale)
        U, high = self.number("U", 1.02, 2, low)
        self.add(
            "band",
            i,
            f"-{X}*({H} if {L} < {X} < {U} else 0)",
            lambda t, x, piece: -h * x[i] * (piece.above[i, low] and not piece.above[i, high]),
            switches=((i, low), (i, high)),
        )

    def threshold(self, i):
        """A harvest of species i while some species, perhaps another, is plentiful."""
        j = self.rng.randrange(len(self.case.species))
        (X, _), (Y, scale) = self.about(i), self.about(j)
        H, h = self.number("h", 0.05, 0.8)
        L, level = self.number("L", 0.3, 2, scale)
        self.add(
            "threshold",
            i,
            f"-({H}*{X} if {Y} > {L} else 0)",
            lambda t, x, piece: -h * x[i] * piece.above[j, level],
            switches=((j, level),),
        )

    def bump(self, i):
        X, scale = self.about(i)
        H, h = self.number("h", 0.1, 2)
        C, c = self.number("L", 0.5, 3, scale)
        W, w = self.number("v", 0.01, 0.1, c)
        self.add(
            "bump",
            i,
            f"-{H}*{X}*exp(-(({X} - {C})/{W})^2)",
            lambda t, x, piece: -h * x[i] * math.exp(-(min(abs(x[i] - c) / w, 30) ** 2)),
            bumps=((i, c, w),),
        )

    def cooperation(self, i):
        """Growth that rises with numbers, and so may blow up."""
        X, scale = self.about(i)
        C, c = self.number("c", 0.02, 0.5, 1 / scale)
        self.add("cooperation", i, f"{C}*{X}^2", lambda t, x, piece: c * x[i] ** 2)


def draw(seed):
    """The same `Case` for the same seed: a food web of one to four species, and what befalls it."""
    rng = random.Random(seed)
    count = rng.choice([1, 1, 2, 2, 2, 3, 3, 4])
    species = list(rng.choice(["xyzw", "NPQS", "RCVW"])[:count])
    unit = 10 ** rng.choice([-4, -1, 0, 0, 1, 2, 3, 6, 9])
    scales = [rounded(unit * 10 ** rng.uniform(-2, 1)) for _ in species]
    start = {
        name: rounded(scale * 10 ** rng.uniform(-1.3, 0.4))
        for name, scale in zip(species, scales, strict=True)
    }
    case = Case(species, scales, start, until=float(rng.choice([10, 20, 30, 50])))
    if rng.random() < 0.2:
        case.extinct_below = rounded(min(scales) * 10 ** rng.uniform(-4, -0.5))

    build = Builder(case, rng)
    build.growth(0)
    for j in range(1, count):
        build.death(j)
        build.predation(rng.randrange(j), j)
    if count > 2 and rng.random() < 0.3:
        build.predation(0, count - 1)
    if rng.random() < 0.25:
        newcomer = rng.randrange(count)
        start[species[newcomer]] = 0.0
        build.release(newcomer)
        if rng.random() < 0.5:
            build.quota(newcomer)
    extras = [build.season, build.cull, build.quota, build.release, build.band]
    extras += [build.threshold, build.bump, build.cooperation]
    for extra in rng.choices(extras, [4, 3, 2, 2, 2, 2, 2, 1], k=rng.choice([0, 1, 1, 2, 2, 3])):
        extra(rng.randrange(count))
    return case
