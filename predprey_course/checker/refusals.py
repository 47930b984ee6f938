"""The ways in which reading an answer can stop. `Exercise.check` makes a verdict of each."""


class Unreadable(Exception):
    """The answer is not of the form asked for. The message says what is wanted."""


class Unanswered(Unreadable):
    """The answer still holds a `...` from its cell."""


class Misfit(Unreadable):
    """The answer is plain enough, but nothing of its kind can be right. It counts as wrong."""


class Wrong(Exception):
    """A fault that shows while an answer is being read.

    `discreet` replaces `message` in an assignment's feedback, where cases must stay hidden.
    """

    def __init__(self, message: str, discreet: str = "") -> None:
        super().__init__(message)
        self.discreet = discreet or message
