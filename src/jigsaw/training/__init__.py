"""Fits models and exports them to run natively. The only part of Jigsaw that needs scikit-learn."""

from importlib.util import find_spec

from ..errors import JigsawError

if find_spec("sklearn") is None:
    raise JigsawError("training needs scikit-learn: pip install 'jigsaw-sensing[train]'")

__all__: list[str] = []
