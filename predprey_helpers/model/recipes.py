"""What to do by hand, where an equation cannot say it. The tests run the code in each message."""

_CLOCK_RESTARTS = (
    "Each run's clock starts at 0, so plot the second run against 5 + after.t. If t is still in "
    "the equations, give the second run a model with (t + 5) in its place. To repeat the change, "
    "put these steps in a loop."
)

NOISE_IN_A_FLOW = """\
For random weather, take small steps yourself, with a fresh draw in each. \
For dx = x(1 - x) dt + 0.1x dW:
    import numpy as np
    rng = np.random.default_rng(seed=1)
    dt = 0.01
    x = 0.5
    path = [x]
    for step in range(1000):
        dW = np.sqrt(dt) * rng.normal()
        x = x + x * (1 - x) * dt + 0.1 * x * dW
        path.append(x)"""

NOISE_IN_A_MAP = """\
For random weather, take the steps yourself, with a fresh draw in each. \
For x -> x exp(1 - x + noise):
    import numpy as np
    rng = np.random.default_rng(seed=1)
    x = 0.5
    path = [x]
    for step in range(1000):
        noise = 0.1 * rng.normal()
        x = x * np.exp(1 - x + noise)
        path.append(x)"""


def sudden_change(species: str) -> str:
    """How to stop a flow, change one species, and go on."""
    return f"""\
For a sudden change, take this term out of the model. Then stop the run, change the state, and go \
on. To halve {species} at t = 5, in a run to t = 20:
    before = pp.simulate(model, start, until=5)
    state = before.final
    state["{species}"] = 0.5 * state["{species}"]
    after = pp.simulate(model, state, until=15)
{_CLOCK_RESTARTS}"""


def sudden_change_by_chance(species: str) -> str:
    """The same for one run of chance events, whose animals must stay whole."""
    return f"""\
For a sudden change, take this term out of the model. Then stop the run, change the state, and go \
on. To halve {species} at t = 5, in one run to t = 20:
    before = pp.gillespie(model, start, until=5)
    state = before.final
    state["{species}"] = state["{species}"] // 2
    after = pp.gillespie(model, state, until=15)
Each run's clock starts at 0, so plot the second run against 5 + after.t."""


def change_at_a_level(species: str) -> str:
    """How to stop a flow when one species has risen to a level, change it, and go on."""
    return f"""\
For something that goes on beyond a level, compare with >= or <=, as in {species} >= 10. For a \
sudden change, take this term out of the model. Then find the moment, stop the run there, change \
the state, and go on. To halve {species} at the first of a run's times at which it has reached 10:
    trial = pp.simulate(model, start, until=20)
    moment = trial.t[trial["{species}"] >= 10][0]
    state = pp.simulate(model, start, until=moment).final
    state["{species}"] = 0.5 * state["{species}"]
    after = pp.simulate(model, state, until=20 - moment)
Each run's clock starts at 0, so plot the last run against moment + after.t."""
