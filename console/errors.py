"""The one kind of error that is meant for a user's eyes."""


class ConsoleError(Exception):
    """An action was refused and nothing was changed. The message gives the cause and the cure."""
