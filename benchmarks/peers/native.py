"""CasADi functions as generated C, called without copies."""

import hashlib
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# CasADi's stubs reject much of what its operators accept, so its objects stay untyped here.
ca: Any = casadi

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "mortensen-benchmarks"


def compiled(function: Any) -> Any:
    """Returns the function as machine code, solvers included. Libraries are cached by source."""
    generator = ca.CodeGenerator("generated")
    generator.add(function)
    source = generator.dump()
    home = Path(ca.__file__).parent
    command = ["gcc", "-O2", "-march=native", "-fPIC", "-shared", "-w", "-xc", "-"]
    command += [f"-I{home}/include", f"-L{home}", f"-Wl,-rpath,{home}"]
    command += ["-Wl,--as-needed", "-lfatrop", "-lblasfeo", "-lm"]
    library = CACHE / f"{hashlib.sha256((source + ' '.join(command)).encode()).hexdigest()[:24]}.so"
    if not library.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        draft = library.with_suffix(f".{os.getpid()}")
        subprocess.run([*command, "-o", str(draft)], input=source, text=True, check=True)
        draft.replace(library)
    return ca.external(function.name(), str(library))


class Direct:
    """Calls a function with dense arguments through its buffers, which skips the DM conversions.

    CasADi stores by columns, so each array is the transpose of CasADi's matrix.
    """

    def __init__(self, function: Any) -> None:
        self._function = function
        self._buffer, self._evaluate = function.buffer()

    def __call__(self, *arguments: Array) -> list[Array]:
        inputs = [np.ascontiguousarray(argument, dtype=np.float64) for argument in arguments]
        outputs = [
            np.empty(self._function.size_out(i)[::-1]) for i in range(self._function.n_out())
        ]
        for i, array in enumerate(inputs):
            self._buffer.set_arg(i, array.ravel().data)
        for i, array in enumerate(outputs):
            self._buffer.set_res(i, array.ravel().data)
        self._evaluate()
        return outputs


@cache
def mapped(function: Any, count: int) -> Direct:
    """Returns the function applied to `count` sets of arguments in one call."""
    return Direct(function.map(count))
