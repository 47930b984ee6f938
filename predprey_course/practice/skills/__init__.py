"""One module for each skill. Its `FORMS` are functions from a `Draw` to a `Question`."""
