"""A verdict's conditions, which are named after a scene's fields, in the words of GL."""

import re

# An empty phrase leaves it out.
_PHRASES = {
    "extra|hidden|colour|alpha|depth|overridden|sampled|clear|plot|read|operate|use .*": "",
    "oldest glsl yes": "GLSL 1.10 or ES 1.00",
    "after": "after another primitive",
    "array|size_array": "a size array",
    "clip left of": "a clip plane",
    "clip w": "w other than 1",
    "code (.*)": r"a shader with \1",
    "count (feedback|selection)": r"\1 mode",
    "count (.*)": r"a query of \1",
    "depth buffer": "the depth test",
    "emits square yes": "triangles that a geometry shader makes",
    "emits three yes|geometry .*": "a geometry shader",
    "(control|evaluation) .*|isolines yes": "tessellation",
    "es extensions no": "without the point size extensions",
    "flipped": "an upper left clip origin",
    "lower left": "a lower left sprite origin",
    "modelview": "a modelview matrix",
    "multisample no": "GL_MULTISAMPLE off",
    "paint added": "blending",
    "paint colour": "vertex colours",
    "paint (colour beside|point) coord": "gl_PointCoord",
    "paint replaced": "coordinate replacement",
    "paint texel": "a texture",
    "scissor": "a scissor box",
    "setter fixed": "glPointSizex",
    "setter fortran": "fglPointSize",
    "setter uniform": "a size from a uniform",
    "size (min|max)": r"a user \1imum",
    "size only": "only the size changing between draws",
    "stages no (.*)": r"no \1 shader",
    "stages separate": "separable programs",
    "storage": "another framebuffer format",
    "style .*|vertex (rival|constant)|keeps triangles yes": "",
    "submit (captured|replayed)": "transform feedback",
    "submit (.*)": r"drawn by \1",
    "target (.*)": r"drawn to a \1",
    "unit": "a texture unit other than 0",
    "vertex nothing": "no size from the vertex shader",
    "viewport": "a small viewport",
    r"(gl\w+) (GL_\w+)": r"\1(\2)",
}


def phrase(condition: str) -> str:
    return reworded(condition, _PHRASES)


def reworded(text: str, wordings: dict[str, str]) -> str:
    """Return the wording of the first pattern that matches the whole text, or else the text."""
    for pattern, words in wordings.items():
        if match := re.fullmatch(pattern, text):
            return match.expand(words)
    return text
