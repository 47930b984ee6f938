"""The name by which assignments and class folders import `predprey_course.grading.sheet`."""

import sys

from predprey_course.grading import sheet

# One module under both names, so that the two can never hold different state.
sys.modules[__name__] = sheet
