from dataclasses import replace

from conformance.html.examples import choose_examples, plots
from conformance.judge.verdict import Evidence
from conformance.results.crop import tightened
from tests.results.runs import PICTURE, case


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
    cells = tuple((n, 0, 0, 1) for n in range(16))
    assert plots([failing("gl.a.x", widths=((2.0, 2.0, 2.0),), subpixels=cells)]) == {}


def test_the_width_plot_closes_in_on_small_sizes_and_names_the_rest():
    widths = tuple((size, size, size + 1) for size in (1, 2, 3, 4, 64, 255))
    plot = plots([failing("gl.a.x", widths=widths)])["widths"]
    assert (plot["wrong"], plot["beyond"]) == (list(widths[:4]), [64, 255])


def plane(lit, width, height):
    return bytes(255 * ((x, y) in lit) for y in range(height) for x in range(width))


def test_cropping_keeps_every_telling_pixel_at_its_coordinates():
    def picture(origin, width, height):
        def at(x, y):
            return plane({(x - origin[0], y - origin[1])}, width, height)

        planes = {"expected": at(114, 51), "low": at(113, 50), "actual": at(119, 52)}
        high = b"\xff" * width * height
        return replace(PICTURE, origin=origin, width=width, height=height, high=high, **planes)

    assert tightened(picture((100, 50), 20, 12)) == picture((111, 50), 9, 9)
    assert tightened(picture((100, 50), 20, 8)) == picture((100, 50), 20, 8)


def test_a_long_series_is_thinned_but_keeps_its_ends():
    cases = [failing(f"gl.a.x{n}", widths=((n, n, n + 1),)) for n in range(1, 1001)]
    wrong = plots(cases)["widths"]["wrong"]
    assert len(wrong) <= 80
    assert (wrong[0], wrong[-1]) == ((1, 1, 2), (1000, 1000, 1001))
