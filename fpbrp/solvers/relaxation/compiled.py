"""How the kernels are compiled: at import, for one signature, and then kept on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def kernel(signature: str | None = None) -> Callable[[Kernel], Kernel]:
    """With no signature, it is for other kernels in the same file: Numba's cache watches only the
    file of the kernel that Python calls."""

    def compile_(function: Kernel) -> Kernel:
        options: Any = {"error_model": "numpy"}  # no test before each division
        if signature is None:
            return cast(Kernel, numba.njit(**options)(function))
        try:
            return cast(Kernel, numba.njit(signature, cache=True, **options)(function))
        except (OSError, RuntimeError):  # no folder for the cache can be written
            return cast(Kernel, numba.njit(signature, **options)(function))

    return compile_
