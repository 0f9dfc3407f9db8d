"""What a page on another site needs: its origin allowed, HTTPS, and its own steps stored."""

import pytest

from tests.cli.running import assert_refused, jigsaw
from tests.service.phones import DAY, TEN_PAST, result
from tests.service.running import Server, certificate

SITE = "https://study.example"
BATCH = {"device": "page", "results": [result(TEN_PAST)]}
ALLOWS = "access-control-allow-origin"


def steps(device, *t):
    return {"device": device, "steps": {"t": t, "cadence": [110] * len(t)}}


def test_no_site_is_allowed_by_default(server):
    for answer in server.ask("/v1/batch", BATCH, origin=SITE), server.ask("/v1/batch", method="OPTIONS", origin=SITE):
        assert (answer.status, answer.headers[ALLOWS]) == (403, None)


def test_an_allowed_site_may_send_batches_with_the_token_and_do_nothing_else(tmp_path):
    with Server(tmp_path, "--allow-origin", "https://Study.example:443/", token="correct-horse-battery") as server:
        for answer, status in [
            (server.ask("/v1/batch", method="OPTIONS", origin=SITE, Authorization=None), 204),
            (server.ask("/v1/batch", BATCH, origin=SITE, Authorization=None), 401),
            (server.ask("/v1/batch", BATCH, origin=SITE, sec_fetch_site="cross-site"), 200),
        ]:
            assert (answer.status, answer.headers[ALLOWS]) == (status, SITE)
        others = "http://study.example", f"{SITE}:8443", f"{SITE}.other.example", "null"
        refused = [server.ask("/v1/batch", BATCH, origin=origin) for origin in others]
        refused += [server.ask("/v1/devices?device=page", method=method, origin=SITE) for method in ("GET", "DELETE")]
        assert {(answer.status, answer.headers[ALLOWS]) for answer in refused} == {(403, None)}


@pytest.mark.parametrize("text", ["*", "null", "study.example", "https://*.example", f"{SITE}/page", ""])
def test_an_origin_names_one_site(tmp_path, text):
    option = f"--allow-origin={text}"  # on Windows the command expands a lone *, as a shell would
    assert_refused(jigsaw("serve", "--dir", tmp_path, "--port", 0, option), "scheme, host and any port")


def test_https(tmp_path):
    cert, key = certificate(tmp_path / "one")
    with Server(tmp_path / "server", "--cert", cert, "--key", key) as server:
        assert server.url.startswith("https://")
        assert server.send("/v1/batch", BATCH)["accepted"] == 1
    for flags, cause in [
        (("--key", key), "needs --cert"),
        (("--cert", cert), "its own private key"),
        (("--cert", cert, "--key", certificate(tmp_path / "other")[1]), "its own private key"),
        (("--cert", cert, "--key", tmp_path / "missing"), "cannot read"),
    ]:
        assert_refused(jigsaw("serve", "--dir", tmp_path / "server", "--port", 0, *flags), cause)


def test_sent_steps_count_once_in_any_hour_and_order(server):
    early, late = steps("walker", TEN_PAST, TEN_PAST + 0.5), steps("walker", TEN_PAST + 3600, TEN_PAST + 0.5, 7.0)
    assert server.send("/v1/batch", late) == {"accepted": 2, "dropped": {"wrong_time": 1}}
    server.send("/v1/batch", early, late, early)
    assert server.get("history", device="walker", day=DAY)["steps"] == 3
    for wrong in {"t": [TEN_PAST], "cadence": []}, {"t": [TEN_PAST], "cadence": [-1]}, {"t": [7], "cadence": [100]}:
        assert server.ask("/v1/batch", {"device": "walker", "steps": wrong}).status == 422


def test_an_hour_holds_only_so_many_steps(server):
    parts = [steps("racer", *(TEN_PAST + 20 * part + i / 100 for i in range(2000))) for part in range(19)]
    assert [server.ask("/v1/batch", part).status for part in parts] == [200] * 18 + [413]
    assert server.get("history", device="racer", day=DAY)["steps"] == 36_000
