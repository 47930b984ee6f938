"""Holds only the name by which hubs import `predprey_course.grading.hub`."""
