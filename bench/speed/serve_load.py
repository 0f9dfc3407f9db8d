"""Holds simulated phones against a real `jigsaw serve` process, and reports its latency and memory over time.

    python -m bench.speed.serve_load [--labelling] [--phones 500] [--seconds 240] [--speed 1]

The phones send raw samples once a second, or with --labelling their own labels and fixes once a minute. Delays count
from when a message was due, so a server that falls behind cannot hide it. --speed makes time pass faster, so that a
few phones give the load of many and live through up to a day.
"""

import argparse
import asyncio
import json
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import psutil
import uvloop

from tests.service.running import Server

from .serve_phones import LabellingPhones, RawPhones

REPORTS = 8
FLAT = 1.05  # the most that memory may grow over the second half
BACKLOGS_AT_ONCE = 50
LATE_S = 20  # so that the server seals during the run


class Load:
    def __init__(self, server, phones, speed):
        self.server = server
        self.phones = phones
        self.turn_s = phones.turn_s / speed
        self.seconds = phones.turns * self.turn_s
        self.statuses = Counter()
        self.acks, self.events, self.due = [], [], {}
        self.began = 0.0

    async def post(self, requests, connection=None):
        reader, writer = connection or await self.connect()
        for request in requests:
            writer.write(request)
            answer = await reader.readuntil(b"\r\n\r\n")
            await reader.readexactly(int(answer.partition(b"content-length: ")[2].split()[0]))
            self.statuses[int(answer.split()[1])] += 1
        if not connection:
            writer.close()

    def connect(self):
        return asyncio.open_connection("127.0.0.1", self.server.port)

    async def send_backlogs(self, numbers):
        for number in numbers:
            if requests := self.phones.backlog(number):
                await self.post(requests)

    async def phone(self, number):
        phones = self.phones
        connection = await self.connect() if phones.stays_connected else None
        for turn in range(phones.turns):
            due = self.began + (turn + number / phones.count) * self.turn_s
            self.due[f"phone-{number}", phones.clock(number, turn)] = due
            await asyncio.sleep(due - time.monotonic())
            await self.post(phones.requests(number, turn), connection)
            self.acks.append((due - self.began, time.monotonic() - due))
        if connection:
            connection[1].close()

    async def listen(self):
        reader, writer = await self.connect()
        writer.write(b"GET /v1/events HTTP/1.0\r\nHost: localhost\r\n\r\n")
        async for line in reader:
            if line == b"event: %b\n" % self.phones.event:
                row = json.loads((await reader.readline()).removeprefix(b"data: "))
                if due := self.due.pop((row["device"], round(row[self.phones.event_time])), None):
                    self.events.append((due - self.began, time.monotonic() - due))

    async def watch(self):
        process, step, memory = psutil.Process(self.server.process.pid), self.seconds / REPORTS, []
        print("     s   memory MB   disk MB   server CPU   ms a turn   ack ms: p50    p99   event ms: p50    p99")
        await asyncio.sleep(self.began - time.monotonic())
        for number in range(1, REPORTS + 1):
            cpu_s, turns = -sum(process.cpu_times()[:2]), -len(self.acks)
            await asyncio.sleep(self.began + number * step - time.monotonic())
            cpu_s += sum(process.cpu_times()[:2])
            turns += len(self.acks)
            memory.append(process.memory_info().rss / 1e6)
            disk = sum(file.stat().st_size for file in self.server.folder.iterdir()) / 1e6
            ack, event = (milliseconds(delays, (number - 1) * step) for delays in (self.acks, self.events))
            print(
                f"{number * step:6.0f} {memory[-1]:11.1f} {disk:9.0f} {cpu_s / step:12.0%} "
                f"{1000 * cpu_s / max(turns, 1):11.2f} {ack[0]:13.1f} {ack[1]:6.1f} {event[0]:15.1f} {event[1]:6.1f}",
                flush=True,
            )
        return memory

    async def run(self):
        numbers = iter(range(self.phones.count))
        await asyncio.gather(*(self.send_backlogs(numbers) for _ in range(BACKLOGS_AT_ONCE)))
        self.began = time.monotonic() + 1
        listening = asyncio.create_task(self.listen())
        try:
            async with asyncio.timeout(self.seconds + 10):
                memory, *_ = await asyncio.gather(self.watch(), *map(self.phone, range(self.phones.count)))
        except TimeoutError:
            turns = self.phones.count * self.phones.turns
            sys.exit(f"The server fell behind: it took {len(self.acks):,} of {turns:,} turns.")
        listening.cancel()
        return memory


def milliseconds(delays, since=0.0):
    return np.percentile([1000 * delay for at, delay in delays if at >= since] or [np.nan], [50, 99, 100])


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--labelling", action="store_true")
    parser.add_argument("--phones", type=int, default=500)
    parser.add_argument("--seconds", type=int, default=240)
    parser.add_argument("--speed", type=float, default=1)
    asked = parser.parse_args()
    kind = LabellingPhones if asked.labelling else RawPhones
    phones = kind(asked.phones, max(round(asked.seconds * asked.speed / kind.turn_s), 1))
    options = "--late", LATE_S, "--max-rate", 20 * asked.speed, "--max-devices", asked.phones + 1
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), *options) as server:
        load = Load(server, phones, asked.speed)
        phones.prepare(server, load.seconds)
        memory = uvloop.run(load.run())
        whole = phones.kept_everything(server)
    growth = memory[-1] / memory[REPORTS // 2 - 1]
    for name, delays in ("Acknowledged", load.acks), ("Events", load.events):
        print("{}: {:,}, in ms p50 {:.1f}, p99 {:.1f}, worst {:.0f}".format(name, len(delays), *milliseconds(delays)))
    print(f"Statuses {dict(load.statuses)}; memory grew {growth - 1:.1%} over the second half")
    kept_up = milliseconds(load.acks)[1] < 1000 and set(load.statuses) == {200}
    sys.exit(0 if kept_up and whole and growth < FLAT else "The server did not hold the load.")


if __name__ == "__main__":
    main()
