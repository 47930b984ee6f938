"""The name by which assignments and class folders import `predprey_course.grading.expect`."""

import sys

from predprey_course.grading import expect

# One module under both names, so that the two can never hold different state.
sys.modules[__name__] = expect
