"""Draws the strips that the outlines of large squares lie in."""

from conformance.driver.drawing.painter import Painter
from reference.arrays import Pixels
from reference.raster.outlines import Sheet


def paint_sheet(painter: Painter, sheet: Sheet) -> Pixels:
    gl = painter.gl
    with painter.staged(sheet.atlas) as stage:
        stage.changes.make("glEnable", "GL_SCISSOR_TEST")
        gl.glScissor(0, 0, *sheet.extent)
        stage.clear()
        for points, strip in sheet.strips:
            gl.glScissor(*strip)
            stage.draw_sized(points)
        pixels = painter.targets.read(*sheet.extent, any_order=False)
    gl.require_no_error()
    return pixels
