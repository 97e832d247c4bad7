"""How kernels are compiled and cached.

Kernels are compiled without numba's memory manager. They cannot allocate, and passing them a tuple of arrays costs
no reference counting. They let go of the GIL, and run in short slices because signals wait until they return.
"""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite.binding import Linkage
from numba.core.caching import InTreeCacheLocator
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"nnan", "nsz"}}


class _Unassembled(JITCodeLibrary):  # type: ignore[misc]
    """Holds a helper's code for its callers. numba would optimise and assemble it and its callees for nothing."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _HelperCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags.no_compile, state.library = True, _Unassembled(state.targetctx.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        entry_point = object().__sizeof__  # numba finds a callee by this, which must be a built-in of its own.
        state.targetctx.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)


class _WholeProgram(JITCodeLibrary):  # type: ignore[misc]
    """A kernel with private copies of its helpers, which lets the compiler inline them and simplify their calls."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _KernelCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _WholeProgram(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


_HELPER_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It is cached on disk, with all that it calls."""
    usual_locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{ContentLocator.__name__}"
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, pipeline_class=_KernelCompiler, **_OPTIONS))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual_locators


def compiled(function: Function) -> Function:
    """A compiled function that only kernels may call."""
    return cast(Function, _widening(numba.njit(function, **_HELPER_OPTIONS)))


def inlined(function: Function) -> Function:
    """A small compiled function that only kernels may call, and that costs them no call."""
    return cast(Function, _widening(numba.njit(function, forceinline=True, **_HELPER_OPTIONS)))


def _widening(dispatcher: Any) -> Any:
    """Passes constants as plain values and narrow integers as int64, or numba would compile a copy for each mix."""
    find_template = dispatcher.get_call_template

    def widen(kind: Any) -> Any:
        kind = numba.types.unliteral(kind)
        return numba.int64 if isinstance(kind, numba.types.Integer) and kind.bitwidth < 64 else kind

    dispatcher.get_call_template = lambda arguments, keywords: find_template(tuple(map(widen, arguments)), keywords)
    return dispatcher


class ContentLocator(InTreeCacheLocator):  # type: ignore[misc]
    """Finds a kernel by its sources alone, so that a second installation of the same version compiles nothing."""

    def get_cache_path(self) -> str:
        return str(_cache_folder(Path(self._py_file).parent))


@functools.cache
def _cache_folder(package: Path) -> Path:
    """Named by a hash of the package's sources: numba alone does not notice that a callee's file has changed."""
    sources = [Path(__file__), *sorted(package.glob("*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    folder = Path(os.environ.get("WASTEBANK_CACHE_DIR") or platformdirs.user_cache_dir("wastebank")) / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return _private_folder()
    return folder if os.access(folder, os.W_OK) else _private_folder()


def _private_folder() -> Path:
    """For a read-only home. Not a shared name, because numba runs what it finds in its cache."""
    return Path(tempfile.mkdtemp(prefix="wastebank-kernels-"))
