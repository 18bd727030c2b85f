"""Exceptions and warnings."""

import warnings


class FileError(OSError, ValueError):
    """A file cannot be read or written. The message names it, and any line at fault."""


class AccuracyWarning(UserWarning):
    """A result may be less accurate than was asked for."""


class InputWarning(UserWarning):
    """Part of a file was left out, or something about it was assumed."""


def warn(messages: list[str], category: type[Warning] = AccuracyWarning) -> None:
    """Warns at the line that called the public function."""
    for message in messages:
        warnings.warn(message, category, stacklevel=3)
