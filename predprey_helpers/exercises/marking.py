"""The name by which assignments and class folders import `predprey_course.grading.marking`."""

import sys

from predprey_course.grading import marking

# One module under both names, so that the two can never hold different state.
sys.modules[__name__] = marking
