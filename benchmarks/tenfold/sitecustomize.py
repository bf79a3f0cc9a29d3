"""On PYTHONPATH, this gives every glpoint process ten copies of each case."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from conformance.cases import all_cases

_cases = all_cases()
_originals = list(_cases.values())
for _copy in range(2, 11):
    for _case in _originals:
        _name = f"{_case.name}.copy_{_copy}"
        _cases[_name] = _case._replace(name=_name)
