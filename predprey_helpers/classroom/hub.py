"""The name by which hubs import `predprey_course.grading.hub`, or run it to start a server."""

from predprey_course.grading.hub import configure
from predprey_course.grading.hub.server import start_server

__all__ = ["configure", "start_server"]

if __name__ == "__main__":
    start_server()
