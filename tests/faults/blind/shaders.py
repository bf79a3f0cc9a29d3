"""Edits to any shader's text, made for one link, and a uniform that turns them on for a draw."""

import ctypes
import re

from conformance.driver.calls.entry_points import constant
from tests.faults.blind.draws import asked, held, programs
from tests.faults.injector import Tap
from tests.faults.taps import _recompile, _source, _stage, after, note

ON = "(faulty != 0)"
_STAGES = ("VERTEX", "TESS_CONTROL", "TESS_EVALUATION", "GEOMETRY", "FRAGMENT")


class BrokenShader(Exception):
    """An edit spoiled a valid program: a mistake of the tap, which must not pass for a catch."""


def linked(edit=lambda stages, call: {}):
    """Remember each program's text, and link it with the stages that ``edit`` returns."""

    def link(call):
        gl, (program,) = call.gl, call.arguments
        call.proceed()
        if not asked(gl.glGetProgramiv, program, "GL_LINK_STATUS"):
            return
        attached, count = (ctypes.c_uint * 8)(), ctypes.c_int()
        gl.glGetAttachedShaders(program, len(attached), ctypes.byref(count), attached)
        names = {constant(f"GL_{name}_SHADER"): name for name in _STAGES}
        shaders = {names.get(_stage(gl, one)): one for one in attached[: count.value]}
        stages = {name: _source(gl, shader) for name, shader in shaders.items()}
        gl.context.notes["sources", program] = stages
        edits = {name: text for name, text in edit(stages, call).items() if text != stages[name]}
        for name, text in edits.items():
            _recompile(gl, shaders[name], _completed(text))
        if edits:
            call.proceed()
            if not asked(gl.glGetProgramiv, program, "GL_LINK_STATUS"):
                raise BrokenShader(edits)
        for name in edits:
            _recompile(gl, shaders[name], stages[name])

    def load(call):
        notes = call.gl.context.notes
        notes["sources", call.arguments[0]] = notes.get(("sources", notes.get("saved")), {})

    return (
        Tap("glLinkProgram", link),
        note("glGetProgramBinary", "saved", lambda call: call.arguments[0]),
        after("glProgramBinary", load),
    )


def declared(text, line):
    ends = [found.end() for found in re.finditer(r"#\s*(version|extension).*\n", text)]
    at = max(ends, default=0)
    return f"{text[:at]}{line}\n{text[at:]}"


def _completed(text):
    if "#version" not in text:
        text = f"#version 110\n{text}"
    if "gl_PointCoord" in text:
        text = text.replace("#version 110", "#version 120")
    if "#version 100" in text and "dFdx" in text:
        text = declared(text, "#extension GL_OES_standard_derivatives : enable")
    return declared(text, "uniform int faulty;") if "faulty" in text else text


def at_the_end(text, statement):
    """Run a statement when each vertex or fragment is complete."""
    if "EmitVertex" in text:
        return re.sub(r"EmitVertex\s*\(\s*\)\s*;", f"{{ {statement} EmitVertex(); }}", text)
    inner = re.sub(r"void\s+main\b", "void unchanged", text)
    return f"{inner}\nvoid main() {{ unchanged(); {statement} }}\n"


def last_stage(stages):
    return next((one for one in ("GEOMETRY", "TESS_EVALUATION", "VERTEX") if one in stages), None)


def writes_size(text):
    return bool(re.search(r"gl_PointSize\s*=", text))


def in_stage(stage, edit):
    return linked(lambda stages, call: {stage: edit(stages[stage])} if stage in stages else {})


def misread(text, name, value):
    """While the uniform is set, have reads of a fragment input give another value."""
    kept = rf"(?<!vec4 )(?<!vec3 )(?<!vec2 )(?<!float )(?<![\w.]){re.escape(name)}(?!\w)"
    return re.sub(kept, f"({ON} ? {value} : {name})", text)


def sized(statement, applies=lambda stages, call: True):
    def edit(stages, call):
        last = last_stage(stages)
        if last and writes_size(stages[last]) and applies(stages, call):
            return {last: at_the_end(stages[last], statement)}
        return {}

    return linked(edit)


def turned_on(gl, value=1):
    for program in programs(gl.context):
        if asked(gl.glGetProgramiv, program, "GL_LINK_STATUS"):
            place = gl.glGetUniformLocation(program, b"faulty")
            yield held(gl.glProgramUniform1i, (program, place, value), (program, place, 0))
