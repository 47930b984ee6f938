import re

import pytest

from predprey_helpers.data.reader import read_counts


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "counts.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_counts(path, **options)

    return write_and_read


@pytest.fixture
def advice():
    def arguments_in(message):
        """The first argument that a message suggests, as if it were pasted into the call."""
        suggestion = re.search(r"\w+=(?:\{.*?\}|\[.*?\]|range\(.*?\)|'.*?'|\".*?\")", str(message))
        return eval(f"dict({suggestion[0]})")

    return arguments_in
