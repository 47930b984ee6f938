"""nbgrader's settings for a student on the hub."""

import os

c = get_config()  # type: ignore[name-defined]  # noqa: F821 (nbgrader supplies it)
c.CourseDirectory.course_id = "predprey"
c.Exchange.root = os.environ["PREDPREY_EXCHANGE"]
