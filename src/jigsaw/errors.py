"""Everything that Jigsaw raises or warns of."""


class JigsawError(Exception):
    """Base of every error that Jigsaw raises on purpose."""


class InputError(JigsawError, ValueError):
    """Samples, a file or an option cannot be used; the message says why and what to do."""


class ModelError(JigsawError, ValueError):
    """A model, calibration or policy is missing, damaged, too new or made for something else."""


class CalibrationError(InputError):
    """The recording has too few still poses to calibrate from."""


class OutputError(JigsawError, OSError):
    """A result could not be written; any earlier file of that name is intact."""


class JigsawWarning(UserWarning):
    """The input was usable, but the result deserves doubt."""
