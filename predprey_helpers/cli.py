"""`python -m predprey_helpers.cli` runs the `predprey` command, which is `predprey_course.cli`."""

from predprey_course.cli import main

__all__ = ["main"]

if __name__ == "__main__":
    main()
