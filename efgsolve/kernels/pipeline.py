"""Numba's compiler, without the work that kernels do not need.

Numba optimises every function twice and makes machine code of it, although an inner one is only
ever part of a kernel. Here it stays as it was lowered, and a kernel is optimised once, as a whole.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler, compiler_machinery, typed_passes, untyped_passes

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


class _Library(codegen.JITCodeLibrary):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.callees: dict[_Library, None] = {}  # an ordered set, with theirs too

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _InnerLibrary):
            self.callees |= {library: None, **library.callees}
        else:
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        module = self._final_module
        exported = {function.name for function in module.functions if not function.is_declaration}
        for library in self.callees:
            module.link_in(library._final_module, preserve=True)
        for function in module.functions:
            if not (function.is_declaration or function.name in exported):
                function.linkage = "internal"  # so that none outlives its inlining
        tuning = binding.create_pipeline_tuning_options(speed_level=2)
        builder = binding.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(module, builder)


class _InnerLibrary(_Library):
    """Never optimised or emitted alone, so its function must not be called from Python."""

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


class KernelCompiler(compiler.CompilerBase):
    library: type[_Library] = _KernelLibrary

    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = self.library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        usual = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        ours = compiler_machinery.PassManager("kernel")
        ours.passes = [each for each in usual.passes if each[0] not in _UNUSED_PASSES]
        ours.finalize()
        return [ours]


class InnerCompiler(KernelCompiler):
    library = _InnerLibrary
