"""An asyncio app: a recording plays on a thread while two tasks follow it. With no path, it is simulated."""

import asyncio
import sys
import tempfile
from pathlib import Path

import jigsaw
from jigsaw.apps.simulation import day
from jigsaw.engine import Subscription, replay


async def show(changes: Subscription) -> None:
    async for change in changes:
        print(f"{change.start:.0f}  {change.sensor}: {change.label}")


def play(engine: jigsaw.Engine, paths: list[Path]) -> None:
    with engine:  # closing it ends the subscriptions
        replay(engine, paths)


async def main(paths: list[Path]) -> None:
    engine = jigsaw.Engine()
    followers = [show(engine.subscribe(sensor, "changes")) for sensor in ("motion", "sound")]
    await asyncio.gather(*followers, asyncio.to_thread(play, engine, paths))


with tempfile.TemporaryDirectory() as folder:
    asyncio.run(main([Path(path) for path in sys.argv[1:]] or day.record(Path(folder))))
