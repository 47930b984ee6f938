"""The name by which assignments import the kinds of exercise in `predprey_course.checker`."""

from predprey_course.checker import *  # noqa: F403
from predprey_course.checker import __all__  # noqa: F401
