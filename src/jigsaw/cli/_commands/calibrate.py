"""`jigsaw calibrate`."""

from typing import Annotated

import typer

from ..._base.checks import naming
from ...errors import InputError
from ...io import ReadOptions, read
from ...io.internal import listing
from .._files import outputs_beside
from .._flags.reading import with_reading_flags
from .._terminal.describing import counted, one_line, print_lines, remark_lines
from .._terminal.progress import progress_bar, warnings_in_result

_HELD_STILLNESS = 0.02  # the paper's threshold for a user who is asked to hold the phone still
_HELD_HELP = "The device was rested on purpose, so demand stiller poses."


@with_reading_flags
def command(
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="Recordings of one device at rest in many poses.")],
    out: Annotated[str, typer.Option("--out", "-o", metavar="FILE", help="Where it goes.")] = "calibration.json",
    held: Annotated[bool, typer.Option("--held", help=_HELD_HELP)] = False,
    *,
    reading: ReadOptions,
) -> None:
    """Find an accelerometer's gains and offsets from the moments when it was still."""
    from ...motion import Calibrator

    calibrator = Calibrator(stillness=_HELD_STILLNESS) if held else Calibrator()
    with warnings_in_result(), progress_bar("Reading") as progress:
        recording = read(paths, **reading)
        stream, name = recording.accel, listing(paths)
        if stream is None or not stream.gravity:
            raise InputError(f"{name} holds no acceleration with gravity, which is what a calibration measures")
        outputs_beside(recording.paths, out)
        with naming(name):
            for t, xyz in stream.chunks(progress):
                calibrator.push(xyz, t)
            found = calibrator.fit()
        remarks = list(remark_lines(recording.describe()))
    found.save(out)
    print_lines(
        [
            f"Fitted to {counted(found.poses, 'still pose')}, leaving out {counted(found.outliers, 'outlier')}",
            *(
                f"  {axis}: g = {gain:.6g} * reading {offset:+.5f}"
                for axis, gain, offset in zip("xyz", found.gain, found.offset, strict=True)
            ),
            f"  the poses now lie {found.error_g:.3%} from 1 g",
            *remarks,
            one_line(f"Wrote {out}; give it to jigsaw analyze with --calibration"),
        ]
    )
