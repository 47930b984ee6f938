from predprey_helpers import slow_work


def test_a_bar_appears_only_for_slow_work(monkeypatch):
    bars = []

    class Bar:
        n = 0

        def __init__(self, desc, **_):
            bars.append([desc])

        def update(self, amount):
            bars[-1].append(amount)

        def close(self):
            bars[-1].append("closed")

    monkeypatch.setattr("tqdm.tqdm", Bar)
    for label, seconds in [("quick", 1000), ("slow", 0)]:
        monkeypatch.setattr(slow_work, "SECONDS_BEFORE_BAR", seconds)
        with slow_work.progress(label) as report:
            report(0.5)
    assert bars == [["slow", 0.5, "closed"]]
