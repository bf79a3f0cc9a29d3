import base64
import json
import math
import re
import zlib
from dataclasses import replace

import execnet
import numpy as np
import pytest

from conformance.judge.verdict import Evidence, Outcome, Verdict
from conformance.results.files import stored
from conformance.results.files.stored import read_run
from conformance.results.formats import results_json
from conformance.results.model import ApiInfo, DriverInfo
from glpoint.errors import GlpointError
from tests.results.runs import EVIDENCE, PICTURE, case, hostile_run, mixed_run, run


def as_stored(results):
    return json.loads(json.dumps(results_json.run_to_json(results), allow_nan=False))


def packed(data):
    return base64.b64encode(zlib.compress(data)).decode()


def test_a_run_survives_the_round_trip():
    original = mixed_run(strict=True, shard=(2, 3), selection=("--cases gl.*",))
    assert results_json.run_from_json(as_stored(original)) == original


def test_totals():
    totals = as_stored(run(case("gl.a.x"), case("gl.a.y", "Fail"), case("gl.a.z", "Skip")))[
        "totals"
    ]
    assert totals == {"points": 192, "cases": 3, "statuses": {"Pass": 1, "Skip": 1, "Fail": 1}}


@pytest.mark.parametrize(
    "evidence",
    [
        None,
        Evidence(),
        Evidence(subpixels=tuple((i % 16, i // 16, i, 2_000_000) for i in range(256))),
        Evidence(widths=((math.inf, 255.0, 0.0), (1e308, 1e308, 0.1))),
        Evidence(picture=replace(PICTURE, origin=(-3, -1), size=-math.inf)),
    ],
)
def test_evidence_survives_the_round_trip(evidence):
    original = run(case("gl.a.x", "Fail", evidence=evidence))
    assert results_json.run_from_json(as_stored(original)) == original


def test_absurd_limits_stay_strict_json():
    api = ApiInfo("v", "r", "1", {"RANGE": (math.nan, math.inf)})
    data = as_stored(run(driver=DriverInfo("egl", {"gl": api})))
    low, high = results_json.run_from_json(data).driver.apis["gl"].limits["RANGE"]
    assert math.isnan(low)
    assert high == math.inf


def test_numpy_values_and_lone_surrogates_can_cross_xdist():
    evidence = replace(
        EVIDENCE,
        widths=((np.float32(1.5), np.int64(2), np.float64(1)),),
        subpixels=((np.int64(1), np.uint8(2), np.int32(3), np.int64(4)),),
    )
    verdict = Verdict(Outcome.FAIL, "bad \udc80", np.int64(4), np.int64(3), evidence)
    sent = execnet.dumps(results_json.verdict_to_json(verdict))
    assert results_json.verdict_from_json(execnet.loads(sent)) == replace(
        verdict, diagnosis="bad ?"
    )
    execnet.dumps(results_json.run_to_json(hostile_run()))


def places(value, path=()):
    if isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield value, key, (*path, key)
            yield from places(child, (*path, key))


def test_a_value_of_the_wrong_kind_is_refused_wherever_it_stands():
    data = as_stored(run(case("gl.a.x", "Fail"), shard=(1, 2), notes=("n",)))
    derived = {("totals", "points"), ("totals", "statuses")}
    for holder, key, path in list(places(data)):
        if path[:2] in derived:
            continue
        right, holder[key] = holder[key], [[{}]]
        with pytest.raises(GlpointError, match=r"malformed results|no schema number"):
            results_json.run_from_json(data)
        holder[key] = right


def evidence_of(data):
    return data["cases"][0]["verdict"]["evidence"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.update(schema=2), "schema 2 is newer than 1; upgrade glpoint"),
        (lambda d: d.pop("schema"), "not glpoint results"),
        (lambda d: d.pop("driver"), "the field 'driver' is missing"),
        (lambda d: d["cases"].pop(), "1 cases are listed but the totals say 2"),
        (lambda d: d["cases"][1].update(name="gl.a.x"), "'gl.a.x' is listed twice"),
        (lambda d: d.update(shard=[3, 2]), "no shard 3/2"),
        (lambda d: evidence_of(d)["picture"].update(width=5), "a picture is damaged"),
        (lambda d: evidence_of(d)["picture"].update(width=9999), "<= 64"),
        (lambda d: evidence_of(d)["picture"].update(planes="é"), "a picture is damaged"),
        (lambda d: evidence_of(d)["picture"].update(planes=packed(bytes(10**6))), "is damaged"),
        (lambda d: evidence_of(d).update(subpixels=packed(bytes(11))), "map is damaged"),
        (lambda d: evidence_of(d).update(subpixels=packed(b"\x10" * 10)), "map is damaged"),
        (lambda d: evidence_of(d).update(widths=[1, 2]), "rows of 3"),
    ],
)
def test_damaged_results_are_refused_by_name(tmp_path, damage, message):
    data = as_stored(run(case("gl.a.x", "Fail"), case("gl.a.y")))
    damage(data)
    (tmp_path / "results.json").write_text(json.dumps(data))
    with pytest.raises(GlpointError, match=rf"results\.json: .*{re.escape(message)}"):
        read_run(tmp_path)


def test_results_cut_anywhere_are_refused(tmp_path):
    text, file = json.dumps(as_stored(mixed_run())), tmp_path / "results.json"
    for length in range(0, len(text), 97):
        file.write_text(text[:length])
        with pytest.raises(GlpointError, match="truncated or not JSON"):
            read_run(file)


@pytest.mark.parametrize("text", ["[]", "null", "[" * 100_000, "1" * 5000], ids=len)
def test_other_json_is_not_results(tmp_path, text):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(GlpointError, match="not glpoint results"):
        read_run(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_results_open_after_reformatting(tmp_path, encoding):
    text = json.dumps(as_stored(mixed_run()), indent=2, sort_keys=True)
    (tmp_path / "results.json").write_text(text, encoding=encoding)
    assert read_run(tmp_path) == mixed_run()


def test_absent_and_oversized_results(tmp_path):
    with pytest.raises(GlpointError, match=r"cannot read .*results\.json: No such file"):
        read_run(tmp_path)
    with (tmp_path / "results.json").open("wb") as file:
        file.truncate(stored.LIMIT_MIB * 2**20 + 1)
    with pytest.raises(GlpointError, match="larger than the limit of 128 MiB"):
        read_run(tmp_path)
