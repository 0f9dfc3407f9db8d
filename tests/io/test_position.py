"""One made-up route in every position format."""

import json
from functools import reduce
from operator import xor

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError

from . import devices
from .samples import (
    EPOCH,
    XYZ,
    G,
    assert_accel,
    assert_route,
    epoch,
    read_warned,
    repairs,
    route,
    stamps,
    table,
    write,
    write_zip,
)
from .samples import T as ACCEL_T

T, LAT, LON = route()
ISO = stamps("%Y-%m-%dT%H:%M:%SZ", T)
FIXES = list(zip(ISO, LAT.tolist(), LON.tolist(), strict=True))


def gpx(points, version="1/1"):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<gpx xmlns="http://www.topografix.com/GPX/{version}">'
        f'<wpt lat="1" lon="2"><time>{ISO[0]}</time><name>Café</name></wpt><trk><trkseg>{points}</trkseg></trk></gpx>'
    )


POINTS = "".join(f'<trkpt lon="{lon}" lat="{lat}"><ele>5</ele><time>{t}</time></trkpt>\n' for t, lat, lon in FIXES)


def nmea(kinds, times=T):
    def minutes(degrees, width):
        return f"{int(-degrees):0{width}}{-degrees % 1 * 60:09.6f}"

    lines = []
    for clock, date, lat, lon in zip(stamps("%H%M%S.00", times), stamps("%d%m%y", times), LAT, LON, strict=True):
        place = f"{minutes(lat, 2)},S,{minutes(lon, 3)},W"
        bodies = {
            "GGA": f"GNGGA,{clock},{place},1,08,1.0,500,M,30,M,,",
            "RMC": f"GNRMC,{clock},A,{place},2.0,200,{date},,",
            "ZDA": f"GNZDA,{clock},{date[:2]},{date[2:4]},20{date[4:]},00,00" if clock == "092653.00" else "GNTXT,01",
        }
        lines += [f"${bodies[kind]}*{reduce(xor, bodies[kind].encode()):02X}\r\n" for kind in kinds]
    return "".join(lines)


def owntracks(kind, t, lat, lon):
    return {"_type": kind, "tst": int(EPOCH + t), "lat": lat, "lon": lon, "acc": 5, "vel": 9, "inregions": ["a"]}


MESSAGES = [
    owntracks("transition", -9, 1.0, 2.0),
    *(owntracks("location", *fix) for fix in zip(T, LAT, LON, strict=True)),
]


def tcx(sport):
    points = "".join(
        f"<Trackpoint><Time>{t}</Time><Position><LatitudeDegrees>{lat}</LatitudeDegrees>"
        f"<LongitudeDegrees>{lon}</LongitudeDegrees></Position></Trackpoint>\n"
        for t, lat, lon in FIXES
    )
    laps = f"<Lap><Track><Trackpoint><Time>{ISO[0]}</Time></Trackpoint>{points}</Track></Lap>"
    return f'<TrainingCenterDatabase><Activity Sport="{sport}">{laps}</Activity></TrainingCenterDatabase>'


def kml(placemarks):
    return f'<kml xmlns:gx="http://www.google.com/kml/ext/2.2"><Document>{placemarks}</Document></kml>'


KML_TRACK = "<Placemark><gx:Track>{}{}</gx:Track></Placemark>".format(
    "".join(f"<when>{t}</when>\n" for t in ISO), "".join(f"<gx:coord>{b} {a} 5</gx:coord>\n" for _, a, b in FIXES)
)
KML_POINTS = "".join(
    f"<Placemark><TimeStamp><when>{t}</when></TimeStamp><Point><coordinates>{b},{a},5</coordinates></Point></Placemark>\n"
    for t, a, b in FIXES
)
GNSS_LOG = (
    "# Raw,utcTimeMillis,TimeNanos,Svid,Cn0DbHz\n# \n"
    "# Fix,Provider,LatitudeDegrees,LongitudeDegrees,SpeedMps,AccuracyMeters,UnixTimeMillis,elapsedRealtimeNanos\n"
    "# UncalAccel,utcTimeMillis,elapsedRealtimeNanos,UncalAccelXMps2,UncalAccelYMps2,UncalAccelZMps2\n"
    "NMEA,$GPGGA,092653.00,1000.0,N,02000.0,E,1,08,1.0,500,M,30,M,,\n"
) + table("", f"Raw,{EPOCH * 1000:.0f},0,3,31.5\nFix,GPS", LAT, LON, "1.5", "4", epoch(1000, T), (5e12 + T * 1e9))
FORMS = {
    "table": table("Time,Lng,Lat", ISO, LON, LAT),
    "decimal commas": table("Zeit;Breite (°);Länge (°)", ISO, LAT, LON, separator=";").replace(".", ","),
    "hemisphere letters": table("time,lat,lon", ISO, [f"{-x}°S" for x in LAT], [f"W {-x}" for x in LON]),
    "hemisphere columns": table("time,latitude,N/S,longitude,E/W", ISO, -LAT, "S", -LON, "W"),
    "scaled integers": table("time,latE7,lonE7", epoch(1000, T), np.round(LAT * 1e7), np.round(LON * 1e7)),
    "gpx 1.1": gpx(POINTS),
    "gpx 1.0 in utf-16": gpx(POINTS, "1/0").encode("utf-16"),
    "gpx in a code page": gpx(POINTS).encode("cp1252"),
    "gpx with no zone": gpx(POINTS.replace("Z<", "<")),
    "gpx with an offset": gpx(POINTS.replace("T09", "T11").replace("Z<", ".0000000+02:00<")),
    "gpx in segments": gpx(POINTS.replace("\n", "</trkseg><trkseg>")),
    "tcx": tcx("Running"),
    "kml track": kml(KML_TRACK + KML_POINTS.partition("\n")[0]),
    "kml points": kml(KML_POINTS),
    "fit": devices.fit(T, LAT, LON),
    "well-known text": table("at,geom", ISO, [f"POINT({lon} {lat})" for _, lat, lon in FIXES]),
    "well-known text with more": table("WKT,time", [f'"SRID=4326;Point Z ({b} {a} 5)"' for _, a, b in FIXES], ISO),
    "gnss logger": GNSS_LOG,
    "nmea with few rmc": "".join(
        line for at, line in enumerate(nmea(["RMC", "GGA"]).splitlines(keepends=True)) if at % 2 or at % 20 == 0
    ),
    "owntracks with spaces": "".join(f"{ISO[0]}    *       {json.dumps(message)}\n" for message in MESSAGES),
    "nmea": nmea(["GGA", "RMC"]),
    "nmea without rmc": nmea(["GGA", "ZDA"]),
    "plt": "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n"
    + table("", LAT, LON, "0", "492", 25_569 + (EPOCH + T) / 86_400, stamps("%Y-%m-%d", T), stamps("%H:%M:%S", T)),
    "owntracks": "".join(f"{ISO[0]}\t*   \t{json.dumps(message)}\n" for message in MESSAGES),
    "owntracks json": json.dumps(MESSAGES),
    "google records": json.dumps(
        {
            "locations": [
                {"latitudeE7": round(lat * 1e7), "longitudeE7": round(lon * 1e7) + 2**32, "timestamp": t}
                for t, lat, lon in FIXES
            ]
        }
    ),
    "google timeline": json.dumps(
        {
            "semanticSegments": [
                {"startTime": ISO[0], "timelinePath": [{"point": f"{a}°, {b}°", "time": t} for t, a, b in FIXES[:20]]}
            ],
            "rawSignals": [{"position": {"LatLng": f"{a}°, {b}°", "timestamp": t}} for t, a, b in FIXES[20:]],
            "userLocationProfile": {"frequentPlaces": [{"placeLocation": "1.0, 2.0"}]},
        }
    ),
    "geojson points": json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"geometry": {"type": "Point", "coordinates": [str(lon), str(lat), 5]}, "properties": {"time": t}}
                for t, lat, lon in FIXES
            ],
        }
    ),
    "geojson line": json.dumps(
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": np.c_[LON, LAT].tolist()},
            "properties": {"coordTimes": ISO},
        }
    ),
    "json lines": "\n".join(
        json.dumps({"ts": t, "coords": {"lat": a, "lng": b, "speed": np.nan}}) for t, a, b in FIXES
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_route(opened, form):
    recording = opened(FORMS[form], "no-hint")
    assert_route(recording)
    assert (recording.gps.clock.kind, recording.accel, repairs(recording, "gps")) == ("utc", None, {})


@pytest.mark.parametrize(
    ("content", "metres_per_second"),
    [
        (FORMS["nmea"], 2 * 1852 / 3600),
        (FORMS["owntracks"], 2.5),
        (FORMS["fit"], 1.5),
        (table("time,lat,lon,speed (mph)", ISO, LAT, LON, "10"), 4.4704),
    ],
    ids=["knots", "km/h", "mm/s", "mph"],
)
def test_speeds_are_in_metres_a_second(opened, content, metres_per_second):
    np.testing.assert_allclose(opened(content).gps.arrays().speed_mps, metres_per_second)


@pytest.mark.parametrize("text", [table("", ISO, LAT, LON), table("X,Y,time", LON, LAT, ISO)], ids=["bare", "map"])
def test_degrees_with_no_names_are_found_with_a_warning(tmp_path, text):
    recording, warned = read_warned(write(tmp_path / "log.csv", text))
    assert "is latitude" in warned
    assert_route(recording)


def stated_modes(recording):
    modes = recording.gps.stated_modes
    return list(zip((modes.start - EPOCH).tolist(), (modes.end - EPOCH).tolist(), modes.label.tolist(), strict=True))


def test_fit_has_a_zone(opened):
    assert opened(FORMS["fit"]).describe()["gps"]["start"] == "2024-03-14T06:26:53.000-03:00"


def test_kmz(tmp_path):
    recording = jigsaw.read(write_zip(tmp_path / "a.kmz", {"doc.kml": FORMS["kml track"], "files/a.png": bytes(9)}))
    assert_route(recording)
    assert recording.notes == []


def test_kml_with_spans_of_time(opened):
    def placemark(begin, end, category, shape):
        span = "<TimeSpan><begin>{}</begin><end>{}</end></TimeSpan>".format(*stamps("%Y-%m-%dT%H:%M:%SZ", [begin, end]))
        return f'<Placemark><Data name="Category"><value>{category}</value></Data>{shape}{span}</Placemark>'

    visit = placemark(0, 600, "Bus stop", "<Point><coordinates>8,47,0</coordinates></Point>")
    trip = placemark(600, 1000, "On a bus", "<LineString><coordinates>8,47 8,47.01 8,47.04</coordinates></LineString>")
    recording = opened(kml(visit + trip))
    fixes = recording.gps.arrays()
    np.testing.assert_allclose([fixes.t - EPOCH, fixes.lat], [[0, 300, 600, 700, 1000], [47, 47, 47, 47.01, 47.04]])
    assert stated_modes(recording) == [(0, 600, "stationary"), (600, 1000, "vehicle")]


def test_gnss_logger_has_acceleration_too(opened):
    recording = opened(GNSS_LOG + table("", "UncalAccel", epoch(1000), 5e12 + ACCEL_T * 1e9, XYZ * G))
    assert_accel(recording, EPOCH + ACCEL_T)
    assert (assert_route(recording).accuracy_m == 4).all()


def test_offsets_that_change_along_a_track(opened):
    written = [*stamps("%Y-%m-%dT%H:%M:%S+01:00", T[:10] + 3600), *stamps("%Y-%m-%dT%H:%M:%S-02:00", T[10:] - 7200)]
    clock = opened(table("time,lat,lon", written, LAT, LON)).gps.clock
    assert [clock.to_text(EPOCH + t).replace(".000", "") for t in T] == written


def test_impossible_repeated_and_late_fixes(opened):
    rows = table("", ISO, LAT, LON, "5").splitlines()
    odd = [f"{ISO[3]},-100,-100,5", f"{ISO[3]},0,0,5", f"{ISO[3]},,,", f"{ISO[3]},10,10,900"]
    recording = opened("\n".join(["time,lat,lon,accuracy", *rows[:3], *odd, *rows[10:], *rows[3:10], ""]))
    assert_route(recording)
    assert repairs(recording, "gps") == {
        "unreadable_rows": 1,
        "impossible_values": 2,
        "backward_times": 1,
        "duplicate_rows": 1,
    }


def test_a_receiver_that_never_had_a_fix_does_not_stop_the_accelerometer(opened):
    recording = opened(table("time,ax,ay,az,lat,lon", ACCEL_T, XYZ, "0", "0"))
    assert recording.gps is None
    assert recording.describe()["accel"]["rows"] == len(XYZ)


def test_gpx_points_without_a_time_are_left_out(tmp_path):
    points = POINTS.replace("\n", '<trkpt lat="1" lon="2"/>', 2)
    assert_route(read_warned(write(tmp_path / "a.gpx", gpx(points)))[0])


def test_an_nmea_time_that_steps_back_is_not_a_new_day(opened):
    lines = nmea(["RMC"]).splitlines(keepends=True)
    lines[4], lines[5] = lines[5], lines[4]
    assert_route(opened("".join(lines)))


def test_nmea_crosses_midnight_and_drops_a_bad_checksum(opened):
    late = T + 86_390 - EPOCH % 86_400
    recording = opened("$GNRMC,235900.00,A,1000.0,S,02000.0,W,0,0,140324,,*00\n" + nmea(["GGA", "RMC"], late))
    assert_route(recording, EPOCH + late[0])
    assert repairs(recording, "gps") == {"unreadable_rows": 1}
    assert_route(opened(nmea(["GGA"], late)), 86_390)


def test_google_s_array_counts_minutes_and_fills_visits(opened):
    path = [{"point": "geo:-33.4,-70.6", "durationMinutesOffsetFromStartTime": "7"}]
    visit = {"hierarchyLevel": "0", "topCandidate": {"placeLocation": "geo:-33.5,-70.7"}}
    segments = [
        {"startTime": "2024-03-14T06:26:53.000-03:00", "timelinePath": path},
        {"startTime": "2024-03-14T09:36:53Z", "endTime": "2024-03-14T09:48:53Z", "visit": visit},
    ]
    fixes = opened(json.dumps(segments)).gps.arrays()
    assert (fixes.t - EPOCH).tolist() == [420, 600, 900, 1200, 1320]
    assert fixes.lat.tolist() == [-33.4, *[-33.5] * 4]


@pytest.mark.parametrize("form", ["gpx 1.1", "google records", "fit", "tcx", "kml points"])
def test_a_cut_file_is_read_as_far_as_it_goes(tmp_path, form):
    recording, warned = read_warned(write(tmp_path / "cut", FORMS[form][: -40 if form == "fit" else -100]))
    assert "ends early" in warned
    np.testing.assert_allclose(recording.gps.arrays().lat[:28], LAT[:28], rtol=0, atol=1e-7)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gpx('<trkpt lat="1" lon="2"/>'), "no track points with a time"),
        (table("lat,lon", LAT, LON), "positions but no times"),
        (table("time,lat,lon", ["1901-12-13T20:45:52Z"] * 30, LAT, LON), "does not advance"),
        ("<svg/>", "XML but not GPX"),
        ("<kml/>", "no points with a time"),
        ("<gpx><trk>", "not well-formed"),
        ('{"a": [1, 2', "not valid JSON"),
        ("$GPRMC,092653.00,V,,,,,,,140324,,\n", "no valid fix"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(opened, content, cause):
    with pytest.raises(InputError, match=rf"log\.csv.*{cause}"):
        opened(content).describe()


def test_a_kml_line_keeps_an_even_speed_across_the_date_line(opened):
    span = "<TimeSpan><begin>2024-03-14T10:00:00Z</begin><end>2024-03-14T10:05:00Z</end></TimeSpan>"
    line = "<LineString><coordinates>179.985,-17 179.995,-17 -179.995,-17 -179.985,-17</coordinates></LineString>"
    fixes = opened(kml(f"<Placemark>{span}{line}</Placemark>")).gps.arrays()
    np.testing.assert_allclose(fixes.t - fixes.t[0], [0, 100, 200, 300], atol=0.01)
