"""The command line: a thin front on the public functions."""

import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys
import warnings
from typing import Annotated

import typer

import gridwind
from gridwind.cli import commands
from gridwind.errors import ConvergenceError, InputError, InputWarning


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"gridwind {gridwind.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Regional wind-potential maps from terrain, land cover and weather stations."""


def build() -> typer.Typer:
    cli = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    cli.callback()(_root)
    for module in pkgutil.iter_modules(commands.__path__):
        cli.command(module.name)(importlib.import_module(f"{commands.__name__}.{module.name}").command)
    return cli


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. A fault in the input ends with status 2, a failed solve with status 3."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # names and units may not fit a console's code page
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        warnings.simplefilter("default", InputWarning)
        try:
            build()(arguments, prog_name="gridwind")
        except (InputError, ConvergenceError) as error:
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(2 if isinstance(error, InputError) else 3)


def start() -> None:
    """`main` as a process of its own, sparing the garbage collector the libraries' many lasting objects."""
    gc.set_threshold(400_000)  # more than a small map makes, since one pass takes a twentieth of its time
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # or its idle threads spin on the tiles' cores
    if not any(argument.startswith("--scheduler") for argument in sys.argv):
        # Wherever Dask is installed, xarray loads all of it just to learn that an array is not Dask's.
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
    is_map = sys.argv[1:2] == ["run"]
    if is_map:
        _defer_numpy_tools()
    try:
        main()
    except SystemExit as end:
        if is_map and not end.code:
            _leave_at_once()
        raise
    finally:
        gc.freeze()


def _defer_numpy_tools() -> None:
    """SciPy touches each of NumPy's attributes, which loads its Fortran wrapper and its test tools."""
    import lazy_loader
    import numpy as np

    for name in ("f2py", "testing"):
        setattr(np, name, lazy_loader.load(f"numpy.{name}", suppress_warning=True))


def _leave_at_once() -> None:
    """The results are published, and taking the libraries apart would only add to the wait."""
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)
