"""The files that Jigsaw writes and reads back."""

import os

StrPath = str | os.PathLike[str]
