"""Made-up files in the binary layouts of wearables and sports watches."""

import struct
from datetime import UTC, datetime, timedelta

import numpy as np
from fitdecode.utils import compute_crc

from .samples import EPOCH, START, write_zip

GAINS = np.array([25_270, 25_100, 24_829])
OFFSETS = np.array([-1846, -474, 1167])
FALLS_ASLEEP, WAKES = b"\x08", b"\x09"
_FIT_EPOCH = 631_065_600


def twelve_bits(values):
    """Signed values, packed two to three bytes."""
    flat = np.ravel(values).astype(int) & 0xFFF
    first, second = np.append(flat, [0] * (len(flat) % 2)).astype(int).reshape(-1, 2).T
    packed = np.column_stack([first >> 4, (first & 15) << 4 | second >> 8, second & 255]).astype(np.uint8)
    return packed.tobytes()[: (3 * len(flat) + 1) // 2]


def gt3x_record(kind, second, payload):
    record = struct.pack("<BBIH", 0x1E, kind, int(EPOCH) + second, len(payload)) + payload
    return record + bytes([0xFF ^ np.bitwise_xor.reduce(np.frombuffer(record, np.uint8))])


def gt3x_samples(xyz, rate, first_second=0, *, packed=True, counts_per_g=256):
    """A record for each whole second."""
    seconds = np.round(xyz[: len(xyz) // rate * rate] * counts_per_g).clip(-2048, 2047).reshape(-1, rate, 3)
    payloads = [twelve_bits(own[:, [1, 0, 2]]) if packed else own.astype("<i2").tobytes() for own in seconds]
    return [gt3x_record(0 if packed else 26, first_second + n, payload) for n, payload in enumerate(payloads)]


def gt3x_info(rate, *lines, serial="MOS2E0"):
    ticks = (int(EPOCH) + 62_135_596_800) * 10**7
    return "\r\n".join([f"Serial Number: {serial}", f"Sample Rate: {rate}", f"Start Date: {ticks}", *lines, ""])


def write_gt3x(path, records, rate, *info, serial="MOS2E0"):
    members = {"log.bin": b"".join(records), "info.txt": gt3x_info(rate, *info, serial=serial)}
    return write_zip(path, members | {"calibration.json": '{"offsetX": 1, "offsetY": 2, "offsetZ": 3}'})


def geneactiv_header(rate, location=""):
    calibration = "".join(f"{a} gain:{g}\n{a} offset:{o}\n" for a, g, o in zip("xyz", GAINS, OFFSETS, strict=True))
    return (
        "Device Identity\nDevice Unique Serial Code:1\nDevice Type:GENEActiv   \n\n"
        f"Configuration Info\nMeasurement Frequency:{rate} Hz\nTime Zone:GMT +01:00\n\n"
        f"Subject Info\nDevice Location Code:{location}\n\nCalibration Data\n{calibration}Volts:54\nLux:997\n\n"
    )


def geneactiv_digits(xyz):
    """The samples of each whole page."""
    counts = np.round((xyz[: len(xyz) // 300 * 300] * GAINS + OFFSETS) / 100).clip(-2048, 2047)
    pages = np.column_stack([counts, np.full(len(counts), 0x3FC)]).reshape(-1, 300, 4)
    return [twelve_bits(page).hex().upper() for page in pages]


def geneactiv_page(number, digits, rate, true_rate=None, start=START):
    moment = start + timedelta(hours=1, seconds=number * 300 / (true_rate or rate))
    return (
        f"Recorded Data\nDevice Unique Serial Code:1\nSequence Number:{number}\n"
        f"Page Time:{moment:%Y-%m-%d %H:%M:%S}:{moment.microsecond // 1000:03}\nUnassigned:\nTemperature:30.0\n"
        f"Battery voltage:4.0000\nDevice Status:Recording\nMeasurement Frequency:{rate:.1f}\n{digits}\n"
    )


def geneactiv(xyz, rate, location="", true_rate=None):
    pages = [geneactiv_page(n, digits, rate, true_rate) for n, digits in enumerate(geneactiv_digits(xyz))]
    return (geneactiv_header(rate, location) + "".join(pages)).replace("\n", "\r\n").encode()


def cwa(values, true_rate, *, packed, rate=50, first_row=0):
    """Blocks that claim `rate`, each stamped at its first sample."""
    size = 120 if packed else 40
    blocks = []
    for first in range(0, len(values) - size + 1, size):
        rows = values[first : first + size]
        moment = datetime.fromtimestamp(EPOCH + (first_row + first) / true_rate, UTC)
        if packed:
            tens = np.round(rows * 128).astype(int).clip(-512, 511) & 0x3FF
            data = (tens[:, 0] | tens[:, 1] << 10 | tens[:, 2] << 20 | 1 << 30).astype("<u4")
        else:
            data = np.c_[np.full_like(rows, 77), np.round(rows * 4096).clip(-32768, 32767)].astype("<i2")
        date = (moment.year - 2000) << 26 | moment.month << 22 | moment.day << 17
        date |= moment.hour << 12 | moment.minute << 6 | moment.second
        fraction = min(round(moment.microsecond * 0.032768), 0x7FFF)
        code = 15 - round(np.log2(3200 / rate))
        head = b"AX", 508, 0x8000 | fraction, 0, first // size, date, 0 if packed else 4 << 13, 0, 0, 0, code
        block = struct.pack("<2sHHIIIHHBBBBhH", *head, 0x30 if packed else 0x62, -(fraction * rate >> 15), size)
        block += data.tobytes()
        blocks.append(block + struct.pack("<H", -int(np.frombuffer(block, "<u2").sum()) & 0xFFFF))
    return bytearray(b"MD\xfc\x03".ljust(1024, b"\xff") + b"".join(blocks))


def fit(t, lat, lon, sport=1, offset_s=-3 * 3600, sub_sports=(0,), file_type=4, maker=1, session=None):
    """Records, the first of them before the receiver has a position; a session for each sub-sport; an activity."""

    def messages(number, fields, rows):
        layout = "".join(code for _, code in fields)
        types = {"I": 0x86, "i": 0x85, "H": 0x84, "B": 0x00}
        definition = struct.pack("<BBBHB", 0x40, 0, 0, number, len(fields))
        definition += b"".join(bytes([field, struct.calcsize(code), types[code]]) for field, code in fields)
        return definition + b"".join(struct.pack(f"<B{layout}", 0, *row) for row in rows)

    seconds = (EPOCH - _FIT_EPOCH + t).astype(int).tolist()
    north, east = (np.round(degrees * 2**31 / 180).astype(int).tolist() for degrees in (lat, lon))
    fixes = [(seconds[0] - 1, 2**31 - 1, 2**31 - 1, 0), *zip(seconds, north, east, [1500] * len(t), strict=True)]
    body = messages(0, [(0, "B"), (1, "H")], [(file_type, maker)])
    body += messages(20, [(253, "I"), (0, "i"), (1, "i"), (6, "H")], fixes)
    parts = zip(np.array_split(seconds, len(sub_sports)), sub_sports, strict=True)
    sessions = [(part[0], 1000 * (part[-1] - part[0]), sport, sub_sport) for part, sub_sport in parts]
    if session:  # its start and length in seconds, whatever the records say
        sessions = [(int(EPOCH - _FIT_EPOCH + session[0]), 1000 * session[1], sport, 0)]
    body += messages(18, [(2, "I"), (7, "I"), (5, "B"), (6, "B")], sessions)
    body += messages(34, [(253, "I"), (5, "I")], [(seconds[-1], max(seconds[-1] + offset_s, 0))])
    data = struct.pack("<BBHI4s", 12, 0x20, 2100, len(body), b".FIT") + body
    return data + struct.pack("<H", compute_crc(data))
