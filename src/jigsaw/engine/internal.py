"""What the other packages may use of `engine` beside its public names. Users are promised none of it."""

from ._subscription import inferences
from ._wiring.findings import Findings
from ._wiring.items import BIN_S, Levels, likeliest
from ._wiring.wiring import JITTER_S, Wiring
