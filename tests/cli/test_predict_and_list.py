"""The commands that need no driver."""

import json
import math

import pytest


def test_predict_draws_an_aliased_point(glpoint):
    assert glpoint("predict", "--size", 2.25, "--at", "-3.25,10.625").out.splitlines() == [
        "aliased, size 2.25 at (-3.25, 10.625): 2×2 at (-4, 10), area 4",
        "11 ## ##",
        "10 ## ##",
        "   -4 -3",
    ]


def test_predict_knows_sprites(glpoint):
    assert "2×1 at (19, 20)" in glpoint("predict", "--sprite", "--size=1.375", "--at=20.1,20.4").out
    assert "nothing" in glpoint("predict", "--sprite", "--size=0.25", "--at=4.25,4.25").out


def test_predict_shows_the_place_as_it_was_given(glpoint):
    assert "at (1000000.25, 0.5)" in glpoint("predict", "--size", 1, "--at", "1000000.25,.5").out


def test_predict_json_has_its_rows_bottom_up(glpoint):
    point = json.loads(glpoint("predict", "--size=1", "--at=4.5,7.75", "--smooth", "--json").out)
    cap = 0.25 * math.acos(0.5) - 0.25 * math.sqrt(0.1875)  # of the disc, above y = 8
    assert point["origin"] == [4, 7]
    assert point["coverage"] == [[pytest.approx(math.pi / 4 - cap)], [pytest.approx(cap)]]


def test_predict_does_not_flood_the_terminal(glpoint):
    ended = glpoint("predict", "--size", 1001)
    assert "1001×1001" in ended.out and len(ended.out.splitlines()) == 2


def test_shards_share_out_every_case_evenly(glpoint):
    shards = [glpoint("list", "--shard", f"{k}/3").out.split() for k in (1, 2, 3)]
    assert sorted(name for shard in shards for name in shard) == sorted(glpoint("list").out.split())
    assert len(shards[0]) - len(shards[2]) in (0, 1)


def test_levels_nest_and_a_full_name_selects_its_case_at_any(glpoint):
    quick, standard, exhaustive = (
        set(glpoint("list", "--level", level).out.split())
        for level in ("quick", "standard", "exhaustive")
    )
    assert quick < standard < exhaustive
    name = min(exhaustive - standard)
    assert glpoint("list", "--cases", name, "--long").out.split("\t")[0] == name
