"""Episodes of talk, from the sound pipeline's labels alone."""

from .._base.checks import number
from .._base.units import INSTANT_S
from ..timeline import Timeline
from ._runs import as_timeline, rows_labelled, runs_of

LONGEST_PAUSE_S = 60.0


def find_conversations(
    sound: Timeline, *, longest_pause_s: float = LONGEST_PAUSE_S, least_voice_s: float = 15
) -> Timeline:
    """Join stretches of the label "voice" into episodes of talk.

    Any talk near the microphone counts, a television's too. No audio is needed.

    Parameters
    ----------
    sound : Timeline
        From `jigsaw.SoundPipeline`.
    longest_pause_s : float
        More seconds than this without a voice end an episode.
    least_voice_s : float
        An episode with fewer seconds of voice is left out.

    Returns
    -------
    Timeline
        A row for each "conversation", pauses included. Its confidence is the share of it that is voice.

    Examples
    --------
    >>> sound = jigsaw.Timeline([0, 20, 50], [20, 50, 70], [0, 1, 0], [1, 1, 1], ["voice", "silence"])
    >>> jigsaw.measures.find_conversations(sound).totals()
    {'conversation': 70.0}
    """
    voice = rows_labelled(sound, ["voice"])
    episodes = runs_of(voice, number("longest_pause_s", longest_pause_s, 0))
    enough = voice.within(episodes.start, episodes.end) >= number("least_voice_s", least_voice_s, 0) - INSTANT_S
    return as_timeline(episodes.where(enough), voice, "conversation")
