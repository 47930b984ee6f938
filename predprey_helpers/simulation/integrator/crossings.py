"""Finding events: the moments within a solver's step at which the regime ends.

A regime lasts while each of its conditions keeps its value. Comparing the two ends of a step is
not enough, since a condition can change and change back within it, as `sin(t) > 0.999999` does.
If it does, the gap between its two sides must turn around in between. So the conditions are also
tested wherever the slope of a gap changes sign.
"""

import numpy as np

from .segment import Segment
from .solver import Step

MOST_HALVINGS = 60  # a float has 53 binary digits, so more would gain nothing


class EventDetector:
    """Watches the steps of one segment, in order, from `clock` and `state` on."""

    def __init__(self, segment: Segment, clock: float, state: np.ndarray) -> None:
        self._conditions = segment.function("conditions")
        self._gap_slopes = segment.function("gap_slopes")
        self._first_conditions = self._conditions(clock, state)
        self._latest_gap_slopes = self._gap_slopes(clock, state)

    def cut_at_event(self, step: Step) -> Step:
        """The step as it is, or else its first part, which ends just past the first event."""
        if self._latest_gap_slopes:
            for clock in self._turning_points(step):
                state = step.path(clock)
                if self._has_changed(clock, state):
                    return self._bisect(step, clock, state)
        if self._has_changed(step.end, step.state):
            return self._bisect(step, step.end, step.state)
        return step

    def _has_changed(self, clock: float, state: np.ndarray) -> bool:
        return self._conditions(clock, state) != self._first_conditions

    def _turning_points(self, step: Step) -> list[float]:
        """The clocks within the step at which some gap turns around, earliest first."""
        before = self._latest_gap_slopes
        after = self._gap_slopes(step.end, step.state)
        self._latest_gap_slopes = after
        turned = [row for row, slope in enumerate(after) if (slope > 0) != (before[row] > 0)]
        if not turned:
            return []
        return sorted(step.root(self._gap_slopes, row) for row in turned)

    def _bisect(self, step: Step, late: float, late_state: np.ndarray) -> Step:
        """Close in on the event, given a clock that is past it.

        The result stays on the far side, so that the next segment finds the switch flipped.
        """
        early = step.begin
        for _ in range(MOST_HALVINGS):
            middle = (early + late) / 2
            if not early < middle < late:
                break
            state = step.path(middle)
            if self._has_changed(middle, state):
                late = middle
                late_state = state
            else:
                early = middle
        return step.until_event(late, late_state)
