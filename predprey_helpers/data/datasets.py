"""The historical counts that the lessons use."""

from importlib.resources import files

import numpy as np

from .counts import Counts

__all__ = ["fiume_sharks", "pelts_1845_1935", "pelts_1900_1920"]


def pelts_1845_1935() -> Counts:
    """Ninety-one years of "hare" and "lynx" pelts traded by the Hudson's Bay Company.

    >>> pelts = pp.datasets.pelts_1845_1935()
    >>> len(pelts), pelts.names, pelts.units
    (91, ('hare', 'lynx'), 'thousands of pelts')
    """
    return _load(
        "pelts_1845_1935.csv",
        units="thousands of pelts",
        credit="Hudson's Bay Company pelts, from the chart in Odum, Fundamentals of Ecology, "
        "as given by the R packages tsibbledata and astsa.",
    )


def pelts_1900_1920() -> Counts:
    """Twenty-one years of "hare" and "lynx" pelts. Never splice them into the longer record.

    >>> pp.datasets.pelts_1900_1920()["hare"][:3].tolist()
    [30.0, 47.2, 70.2]
    """
    return _load(
        "pelts_1900_1920.csv",
        units="thousands of pelts",
        credit="Hudson's Bay Company pelts, as tabulated in P. Howard, Modeling Basics (2009), and "
        "used in Bob Carpenter's Stan case study. This is not a slice of the 1845-1935 record.",
    )


def fiume_sharks() -> Counts:
    """Sharks and rays as a "percent" of the catch at the port of Fiume, 1914-1923.

    >>> sharks = pp.datasets.fiume_sharks()
    >>> int(sharks.t[sharks["percent"].argmax()])
    1918
    """
    return _load(
        "fiume_sharks.csv",
        units="percent of the catch",
        credit="Sharks and rays landed at Fiume, attributed to Umberto D'Ancona. "
        "These figures come from a single second-hand copy.",
    )


def _load(filename: str, units: str, credit: str) -> Counts:
    header, *lines = (files(__package__) / filename).read_text(encoding="utf-8").splitlines()
    time_name, *names = header.split(",")
    years, *values = np.loadtxt(lines, delimiter=",", unpack=True)
    columns = dict(zip(names, values, strict=True))
    return Counts(years, columns, time_name=time_name, units=units, credit=credit)
