"""The errors that a user can cause and mend. Commands print them without a traceback."""


class MacrofinError(Exception):
    """A problem with the user's input. The message names the file, the place and the cause."""


class ConfigError(MacrofinError):
    """A configuration key, prior or command-line value is unknown or impossible."""


class DataError(MacrofinError):
    """A data or result file is missing, damaged or ambiguous, or unfit for an estimator."""


class SolutionError(MacrofinError):
    """The model has no unique solution at these parameters. Samplers read it as zero density."""
