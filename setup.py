"""List the packages and build the Cython modules. All other settings are in pyproject.toml."""

import multiprocessing
import os
import shutil
import tomllib
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

NATIVE_FOLDERS = [
    Path("grammars/features"),
    Path("grammars/finite_state/native"),
    Path("grammars/markov"),
    Path("kb/native"),
    Path("learning/search"),
    Path("learning/treebanks"),
    Path("solvers/forest"),
]
INTERFACES = Path("build/pxd")
# Debugging symbols double the time of a build, so they come only with flags of your own.
FLAGS = [] if os.name == "nt" or "CFLAGS" in os.environ else ["-g0"]
# A worker that is not forked would run this file again.
WORKERS = (os.cpu_count() or 0) if multiprocessing.get_start_method() == "fork" else 0
FOLDERS = tomllib.loads(Path("pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]

# Cython cannot follow package-dir, so it finds each `cimport` in a copy with the installed layout.
shutil.rmtree(INTERFACES, ignore_errors=True)  # the copy of a file that is gone would still count
for folder in NATIVE_FOLDERS:
    copy = INTERFACES / "gramlog" / folder
    copy.mkdir(parents=True, exist_ok=True)
    for package in (copy, *copy.parents[: len(folder.parts)]):
        (package / "__init__.py").touch()
    for interface in folder.glob("*.pxd"):
        shutil.copy2(interface, copy)

setup(
    packages=[
        package
        for name, folder in FOLDERS.items()
        for package in (name, *(f"{name}.{inner}" for inner in find_packages(folder)))
    ],
    ext_modules=cythonize(
        [
            Extension(
                ".".join(("gramlog", *source.with_suffix("").parts)),
                [str(source)],
                extra_compile_args=FLAGS,
                include_dirs=[str(folder)],
                depends=[str(header) for header in folder.glob("*.h")],
            )
            for folder in NATIVE_FOLDERS
            for source in sorted(folder.glob("*.pyx"))
        ],
        include_path=[str(INTERFACES)],
        build_dir="build/c",
        nthreads=WORKERS,
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "boundscheck": False,
            "cdivision": True,
            "initializedcheck": False,
            "wraparound": False,
        },
    ),
    options={"build_ext": {"parallel": True}},
)
