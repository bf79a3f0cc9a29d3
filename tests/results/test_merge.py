from dataclasses import replace

import pytest

from conformance.results.merge import merge
from glpoint.errors import GlpointError
from tests.results.runs import case, driver, mixed_run, run


def shards(total=3):
    whole = mixed_run()
    return [
        replace(whole, cases=whole.cases[k::total], shard=(k + 1, total), seconds=1.5 / total)
        for k in range(total)
    ]


def test_shards_in_any_order_make_the_whole_run():
    assert merge(shards()[::-1]) == mixed_run()


def test_runs_of_different_apis_join():
    desktop = replace(driver(apis=["gl"]), unavailable={"gles2": "no", "gles1": "not built"})
    merged = merge(
        [run(case("gl.a.x"), driver=desktop), run(case("gles2.b.x"), driver=driver(apis=["gles2"]))]
    )
    assert merged.driver == replace(driver(), unavailable={"gles1": "not built"})
    assert list(merged.rules) == ["a-rule", "b-rule"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"driver": driver("otherpipe")}, "different drivers: testpipe and otherpipe"),
        ({"driver": driver(version="4.6 Mesa 24")}, "different drivers: .*22.3.6 and .*Mesa 24"),
        ({"level": "quick"}, "different levels: standard and quick"),
        ({"version": "2.0"}, "different glpoint versions"),
        ({"strict": True}, "different strictness"),
        ({"shard": (3, 4)}, "3 shards and 4 shards"),
        ({"shard": None}, "3 shards and not sharded"),
        ({"shard": (1, 3)}, "shard 1/3 is given twice"),
        ({"selection": ("--api gl",)}, "different selections: every case and --api gl"),
        ({"cases": (case("gl.aliased.size_1"),)}, "gl.aliased.size_1 is in more than one run"),
    ],
)
def test_what_does_not_belong_is_refused(change, message):
    *others, last = shards()
    with pytest.raises(GlpointError, match=message):
        merge([*others, replace(last, **change)])


def test_missing_shards_are_named():
    with pytest.raises(GlpointError, match=r"missing shards 1/3, 3/3$"):
        merge(shards()[1:2])
    with pytest.raises(GlpointError, match=r"13/1000000000 and 999999987 more$"):
        merge([run(shard=(1, 10**9))])
    with pytest.raises(GlpointError, match="nothing to merge"):
        merge([])
