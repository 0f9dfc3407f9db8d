"""`batch`: decides what is left to do, has it done, and publishes it."""

import hashlib
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

from ..._base.checks import integer
from ..._base.storage import StrPath
from ...day.internal import MeasureOptions, Profile
from ...errors import InputError, JigsawWarning, OutputError
from ...io import ReadOptions
from ...io.internal import Log, Progress, listing
from .._analysis.protocol import ProtocolTables
from .cluster import Cluster
from .layout import Layout, find_layout, stamp
from .methods import write_methods
from .outcome import METHODS_TXT, OVERVIEW, SETTINGS_JSON, Participant, Study
from .overview import write_overview
from .pooling import Pooled
from .processes import Processes, usable_cores
from .provenance import write_settings
from .settings import Overrides, Settings, settle
from .store import Store, folder_names
from .table import summaries, write_tables
from .tasks import Failure, Job, analyze_participant, lack_of_room
from .workers import Workers, out_of_room, run_all

_MOST_WORKERS = 1024
_MOST_DAYS = 100_000


def batch(
    study: StrPath,
    out: StrPath,
    *,
    workers: int | None = None,
    scheduler: Any = None,
    motion_model: StrPath = "default",
    sound_model: StrPath = "default",
    profile: Profile | StrPath | None = None,
    places: Mapping[str, Any] | StrPath | None = None,
    corrections: StrPath | None = None,
    stay_radius_m: float = 100.0,
    min_stay_s: float = 300.0,
    epoch_s: int | None = None,
    cut_points: str | Sequence[float] | None = None,
    valid_hours: float = MeasureOptions.valid_hours,
    min_valid_days: int = 1,
    day_parts: str | Mapping[str, Sequence[float]] | None = None,
    periods: StrPath | None = None,
    leave_out: StrPath | None = None,
    sleep_diary: StrPath | None = None,
    coordinates: bool = True,
    overrides: Overrides | StrPath | None = None,
    progress: Progress | None = None,
    on_participant: Callable[[Participant], object] | None = None,
    **options: Unpack[ReadOptions],
) -> Study:
    """Analyse each participant of a study, and write their results, the study's tables and an overview page.

    Parameters
    ----------
    study, out : path
        The folder of the participants' recordings, and the folder for the results.
    workers : int, optional
        The number of processes. The default is one per core.
    scheduler : str, Client or cluster, optional
        A Dask scheduler on which to run the work instead.
    motion_model, sound_model, profile, places, epoch_s, cut_points, valid_hours, day_parts, coordinates : optional
        As for `analyze`. They apply to everyone.
    stay_radius_m, min_stay_s : float
        As for `analyze`.
    min_valid_days : int
        The valid days of a sensor, or the nights, that a participant needs for its means.
    periods, leave_out, sleep_diary : path, optional
        As for `analyze`: tables, whose column "participant" says whom each row is for.
    corrections : path, optional
        Such a table, or a folder that has a table for each participant, named like p01.csv.
    overrides : mapping or path, optional
        Options for individual participants, or their TOML file. Each can have their own models, `profile`, `places`,
        `corrections`, `cut_points`, `calibration` and reading options.
    progress : callable, optional
        Called with the share done, from 0 to 1.
    on_participant : callable, optional
        Called with each `Participant` who finishes.
    **options
        Any of the `jigsaw.io.ReadOptions`, such as `tz`.

    Returns
    -------
    Study
        A participant's failure raises no error, so check `Study.failed`.

    Examples
    --------
    >>> study = jigsaw.batch("STUDY", "results", tz="Europe/Paris", valid_hours=16, workers=1)
    >>> study.to_pandas()[["participant", "valid_day"]]
      participant  valid_day
    0         p01          0
    """
    if workers is not None and scheduler is not None:
        raise InputError("a cluster has its own workers; give --workers or --scheduler, not both")
    count = usable_cores() if workers is None else integer("workers", workers, 1, _MOST_WORKERS)
    if options.get("device") is not None:
        raise InputError("--device would pick one participant; use jigsaw analyze, or give it in the overrides")
    common = {
        "motion_model": motion_model,
        "sound_model": sound_model,
        "profile": profile,
        "places": places,
        "stay_radius_m": stay_radius_m,
        "min_stay_s": min_stay_s,
        "epoch_s": epoch_s,
        "cut_points": cut_points,
        "valid_hours": valid_hours,
        "day_parts": day_parts,
        "coordinates": coordinates,
        **options,
    }
    least_days = integer("the least valid days (--min-valid-days, min_valid_days)", min_valid_days, 1, _MOST_DAYS)
    usual, own = settle(common, overrides)
    store, log = Store(_folder(study, "the study"), _folder(out, "the results")), Log()
    given = {"periods": periods, "leave_out": leave_out, "sleep_diary": sleep_diary, "corrections": corrections}
    tables = ProtocolTables(given, options.get("date_order"), log)
    layout = find_layout(store.study, store.out, usual.reading, log)
    team: Workers = Processes(count) if scheduler is None else Cluster(scheduler)
    with closing(team), store.opened():
        run = _Run(store, team, layout, usual=usual, own=own, tables=tables, log=log)
        run.withdraw_outdated()
        try:
            run.finish(progress or (lambda _share: None), on_participant or (lambda _found: None))
        finally:
            team.close()  # before their drafts are swept away
            write_tables(store, run.participants, usual.measures, least_days)
            write_methods(store.out / METHODS_TXT, summaries(store, run.participants), usual, least_days)
            write_settings(store.out / SETTINGS_JSON, store.study, usual, run.own_settings, run.input_bytes, least_days)
            write_overview(store.out / OVERVIEW, store, run.participants, usual.measures.valid_hours)
    found = Study(store.out, run.participants, tuple(log.notes), tuple(log.warnings))
    if found.failed:
        log.warn(f"Failed, with the causes in participants.csv: {listing([failed.name for failed in found.failed])}")
    for text in log.warnings:
        warnings.warn(text, JigsawWarning, stacklevel=2)
    return found


def _folder(path: StrPath, what: str) -> Path:
    """Absolute, since a cluster's workers start elsewhere."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fsdecode(path):
        raise InputError(f"{path!r} is not a path; name the folder of {what}")
    return Path(os.path.abspath(path))


@dataclass(frozen=True)
class _Plan:
    folder: str
    paths: list[Path]
    size: int
    settings: Settings
    settings_digest: str
    fingerprint: str


class _Run:
    def __init__(
        self,
        store: Store,
        workers: Workers,
        layout: Layout,
        *,
        usual: Settings,
        own: dict[str, Settings],
        tables: ProtocolTables,
        log: Log,
    ) -> None:
        self._store, self._workers, self._log = store, workers, log
        self._pooled = pooled = Pooled(layout.pooled, store, workers)
        folders = folder_names({*layout.own, *pooled.devices})
        if strangers := sorted(own.keys() - folders.keys()):
            log.warn(f"The overrides name participants who are not in the study: {listing(strangers)}")
        protocols = tables.of_study(folders.keys())
        for name, settings in own.items():
            if settings.corrections and name in protocols:
                table = ProtocolTables({"corrections": settings.corrections}, settings.reading.get("date_order"), log)
                rows = protocols[name].corrections + table.of_study([name])[name].corrections
                protocols[name] = protocols[name]._replace(corrections=rows)
        self.own_settings = own = own | {
            name: replace(own.get(name, usual), protocol=protocol)
            for name, protocol in protocols.items()
            if any(protocol)
        }
        self._plans, usual_digest = {}, usual.digest()
        for name, folder in folders.items():
            settings, digest = (own[name], own[name].digest()) if name in own else (usual, usual_digest)
            files = stamp(paths := layout.own.get(name, []))
            fingerprint = hashlib.sha256(ascii([digest, files.digest, pooled.digests(name)]).encode()).hexdigest()
            self._plans[name] = _Plan(folder, paths, files.size, settings, digest, fingerprint)
        self._found = {
            name: self._done(name, reused=True)
            if store.is_current(plan.folder, plan.fingerprint)
            else Participant(name, "pending")
            for name, plan in self._plans.items()
        }
        pooled.prepare({name for name, found in self._found.items() if not found.reused})

    @property
    def participants(self) -> tuple[Participant, ...]:
        return tuple(self._found.values())

    @property
    def input_bytes(self) -> dict[str, int]:
        """The size of each participant's own files."""
        return {name: plan.size for name, plan in self._plans.items()}

    def withdraw_outdated(self) -> None:
        store, plans = self._store, self._plans
        withdrawn = store.withdraw_all_but({plans[name].folder for name, found in self._found.items() if found.reused})
        if gone := sorted(set(withdrawn) - {plan.folder for plan in plans.values()}):
            self._log.note(f"No longer in the study, so their results were removed: {listing(gone)}")

    def finish(self, progress: Progress, on_participant: Callable[[Participant], object]) -> None:
        store, plans = self._store, self._plans
        self._pooled.report(self._log)
        jobs = {
            name: Job(plan.paths, self._pooled.pieces(name), plan.settings, plan.settings_digest)
            for name, plan in plans.items()
            if not self._found[name].reused
        }
        sizes = {name: 1 + plans[name].size + sum(p.file.stat().st_size for p in jobs[name].pieces) for name in jobs}
        # The largest go first, so that none is left to run on its own at the end.
        jobs = {name: jobs[name] for name in sorted(jobs, key=sizes.__getitem__, reverse=True)}
        done, total = 0, sum(sizes.values())
        progress(0.0 if jobs else 1.0)
        for name, result in run_all(self._workers, analyze_participant, jobs, store):
            self._found[name] = self._published(name, result)
            done += sizes[name]
            on_participant(self._found[name])
            progress(done / total)

    def _published(self, name: str, result: tuple[Path, None] | Failure) -> Participant:
        if isinstance(result, Failure):
            return Participant(name, "failed", cause=result.cause)
        try:
            self._store.publish(result[0], self._plans[name].folder, self._plans[name].fingerprint)
        except OutputError as error:
            if room := lack_of_room(error):
                raise out_of_room(room, self._store.out) from error
            return Participant(name, "failed", cause=str(error))
        return self._done(name, reused=False)

    def _done(self, name: str, *, reused: bool) -> Participant:
        summary = self._store.summary(folder := self._plans[name].folder)
        days, warned = len(summary["days"]), tuple(summary["warnings"])
        return Participant(name, "done", self._store.participants / folder, days, warned, reused=reused)
