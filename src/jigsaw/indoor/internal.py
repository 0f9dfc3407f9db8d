"""What the other packages may use of `indoor` beside its public names. Users are promised none of it."""

from ._database import erase_client, survey_of
from ._rooms import UNNAMED_BUILDING
from ._scans import as_scan
