"""The error for anything that the user can put right."""

from os import PathLike


class InputError(ValueError):
    """Bad input or a refusal. The command line prints it and exits with status 2."""

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        super().__init__(": ".join(str(part) for part in (file, place, cause) if part))
        self.cause = cause
        self.file = file
        self.place = place
