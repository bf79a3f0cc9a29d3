"""Bugs from public reports, chosen and re-created without a look at the cases.

`python -m tests.faults.blind SET` measures how many of a set the standard level catches.

To write a set, such as `second`:

1. Read nothing that shows what the suite tests: not `conformance/`, `reference/`, `docs/`,
   `reports/`, the history, or the rest of `tests/`, nor `test_caught.py` here. Run no case. The
   other files of this folder, `tests/faults/injector.py` and `tests/faults/taps.py` are all that a
   set needs. Read the earlier sets so as not to repeat a report.
2. Take at least 25 point bugs from the commits, trackers and regression tests of GL
   implementations. Each must break a requirement of a specification, in core GL or ES or in a point
   extension. Choose them before writing any, and drop one only if no tap can re-create it.
3. In `second.py`, make `FAULTS = Faults()` and declare each bug with its source, and with the
   report's own trigger: no wider and no narrower. A tap must work under any use of GL.
4. In `second_witnesses.py`, make `WITNESSES = Witnesses()` and give each fault a few plain GL calls
   that say whether the driver is right. `python -m tests.faults.blind second --witnesses` runs no
   case, and says whether each fault turns its witness from right to wrong.
5. Commit the set, and only then measure it. From then on no fault is dropped and no trigger
   changes. The first figure is the one to publish.
6. Close the kind of each miss, and name each fault's catcher in `test_caught.py`.
"""
