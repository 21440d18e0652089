"""Numba's compiler, without the work that kernels do not need.

Numba optimises every function twice and makes machine code of it, although an inner one is only
ever part of a kernel. Here it stays as it was lowered, and a kernel is optimised once, as a whole.
"""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numba
from llvmlite import binding
from numba.core import (
    cgutils,
    codegen,
    compiler,
    compiler_machinery,
    typed_passes,
    types,
    untyped_passes,
)
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from efgsolve.kernels.code.entry import entry_module
from efgsolve.kernels.code.target import ENTRY, machine

# Numba's passes for what kernels never use: closures, `with`, `raise`, literals, its own inlining,
# array expressions and annotated listings.
_UNUSED_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.RewriteSemanticConstants,
    untyped_passes.RewriteDynamicRaises,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
    typed_passes.AnnotateTypes,
)


def options(is_inlined: bool, checks_bounds: bool) -> dict[str, Any]:
    return {
        "error_model": "numpy",
        "_nrt": False,  # so a kernel cannot allocate, and array arguments cost nothing
        "no_cfunc_wrapper": True,
        "no_cpython_wrapper": True,
        "boundscheck": checks_bounds,
        "forceinline": is_inlined,
        "pipeline_class": _Compiler,
    }


def inner_type(function: Callable[..., Any], is_inlined: bool, checks_bounds: bool) -> Any:
    """Numba would compile it anew for each constant that it is passed."""
    dispatcher = numba.njit(**options(is_inlined, checks_bounds))(function)
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda own, named: template((*map(types.unliteral, own),), named)
    _never_freed.append(dispatcher)
    return numba.typeof(dispatcher)


def intrinsic_type(function: Callable[..., Any]) -> Any:
    _never_freed.append(intrinsic := numba.extending.intrinsic(function))
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(intrinsic)


_never_freed: list[object] = []  # numba's types refer to their functions only weakly


def declare_method(declaration: Callable[..., Any], checks_bounds: bool) -> None:
    """See `record_method`."""
    name, settings = declaration.__name__, options(True, checks_bounds)

    @numba.extending.overload_method(types.BaseNamedTuple, name, strict=False, jit_options=settings)
    @functools.wraps(declaration)
    def find(record: Any, *arguments: Any) -> Any:
        return getattr(record.instance_class, name, declaration)


class SharedFunction(NamedTuple):
    """One marked `shared`, for arguments of these types."""

    function: Callable[..., Any]
    kinds: tuple[Any, ...]

    @property
    def outline(self) -> tuple[Any, ...]:
        """What names it in the cache, with the class of every record."""
        return tuple(map(_outline, self.kinds))


def _outline(kind: Any) -> Any:
    is_record = isinstance(kind, types.BaseNamedTuple)
    return (kind.instance_class, *map(_outline, kind)) if is_record else str(kind)


_symbols: dict[SharedFunction, str] = {}


def shared_type(function: Callable[..., Any]) -> Any:
    """A call is only to a symbol, so a kernel is compiled without a look at the function."""

    def call(_: Any, *kinds: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
            symbol = _symbols.setdefault(SharedFunction(function, kinds), f"shared{len(_symbols)}")
            convention, arguments = context.call_conv, cgutils.unpack_tuple(builder, *values)
            declared = convention.get_function_type(types.none, kinds)
            callee = cgutils.get_or_insert_function(builder.module, declared, symbol)
            status, _ = convention.call_function(builder, callee, types.none, kinds, arguments)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)

        return types.none(types.StarArgTuple.from_types(kinds)), emit

    return intrinsic_type(call)


@global_compiler_lock
def kernel_code(
    function: Callable[..., Any], arguments: Any, checks_bounds: bool
) -> tuple[bytes, dict[str, SharedFunction]]:
    """An object file whose `ENTRY` takes Python arguments like these, and what it calls."""
    compiled = _compiled(function, tuple(map(numba.typeof, arguments)), checks_bounds)
    module = _with_inner_functions(binding.parse_assembly(str(entry_module(compiled))), compiled)
    called = {own.name for own in module.functions}
    callees = {symbol: shared for shared, symbol in _symbols.items() if symbol in called}
    return _object_code(module, function), callees


@global_compiler_lock
def shared_code(shared: SharedFunction, checks_bounds: bool) -> bytes:
    """An object file whose `ENTRY` is the function."""
    compiled = _compiled(*shared, checks_bounds)
    module = _with_inner_functions(binding.parse_assembly(""), compiled)
    module.get_function(compiled.fndesc.llvm_func_name).name = ENTRY
    return _object_code(module, shared.function)


def _compiled(function: Callable[..., Any], kinds: tuple[Any, ...], checks_bounds: bool) -> Any:
    dispatcher = numba.njit(**options(True, checks_bounds))(function)
    dispatcher.compile(kinds)
    [compiled] = dispatcher.overloads.values()
    return compiled


def _with_inner_functions(module: Any, compiled: Any) -> Any:
    for library in compiled.library, *compiled.library.callees:
        module.link_in(library._final_module, preserve=True)
    return module


def _object_code(module: Any, function: Callable[..., Any]) -> bytes:
    for symbol in *module.functions, *module.global_variables:
        if not (symbol.is_declaration or symbol.name == ENTRY):
            symbol.linkage = "internal"  # so that none outlives its inlining
    target = machine()
    builder = binding.create_pass_builder(target, binding.create_pipeline_tuning_options(2))
    builder.getModulePassManager().run(module, builder)
    if needed := [own.name for own in module.functions if _is_numbas(own)]:
        raise TypeError(f"{function.__name__} would need numba to run, for {needed}")
    return target.emit_object(module)


def _is_numbas(function: Any) -> bool:
    return function.is_declaration and function.name.lower().startswith(("numba", "_numba", "nrt"))


class _Library(codegen.JITCodeLibrary):
    """Never optimised or emitted alone, so its function must not be called from Python."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.callees: dict[_Library, None] = {}  # an ordered set, with theirs too

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _Library):
            self.callees |= {library: None, **library.callees}
        else:
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """With no machine code, there is no place to put a function's Python environment."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _Library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        usual = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        ours = compiler_machinery.PassManager("kernel")
        ours.passes = [each for each in usual.passes if each[0] not in _UNUSED_PASSES]
        ours.finalize()
        return [ours]
