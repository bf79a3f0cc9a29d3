from conformance.html.examples import choose_examples, plots
from conformance.judge.verdict import Evidence
from tests.results.runs import case


def failing(name, **evidence):
    return case(name, "Fail", evidence=Evidence(**evidence))


def test_examples_are_new_before_known_and_varied():
    cases = [case(f"gl.a.kind.size_{n}", "Fail", "ExpectedFail") for n in range(5)]
    cases += [case("gles1.a.other.size_1", "Fail", "ExpectedFail"), failing("gl.a.kind.new")]
    assert [example.name for example in choose_examples(cases)] == [
        "gl.a.kind.new",
        "gles1.a.other.size_1",
        "gl.a.kind.size_0",
    ]


def test_a_plot_that_shows_no_fault_is_left_out():
    cells = tuple((n, 0, 0, 1) for n in range(8))
    assert plots([failing("gl.a.x", widths=((2.0, 2.0, 2.0),), subpixels=cells)]) == {}


def test_a_long_series_is_thinned_but_keeps_its_ends():
    cases = [failing(f"gl.a.x{n}", widths=((n, n, n + 1),)) for n in range(1, 1001)]
    wrong = plots(cases)["widths"]["wrong"]
    assert len(wrong) <= 150
    assert (wrong[0], wrong[-1]) == ((1, 1, 2), (1000, 1000, 1001))
