"""Builds the extension with the project's own CMake files, which also give the version.

CMAKE_ARGS holds more arguments for CMake. CHROMACOMB_BUILD_DIR names a build folder that is already configured with
CHROMACOMB_BUILD_PYTHON, for this Python.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent

# In a checkout the C++ lies above this folder. An sdist carries a copy of it.
COPY = "project"
COPIED = ["CMakeLists.txt", "LICENSE", "cmake/*", "include/**/*", "examples/bindings/*", "examples/bindings/python/*pp"]
PROJECT = HERE / COPY if (HERE / COPY).is_dir() else HERE.parents[2]


def project_version() -> str:
    found = re.search(r"project\(chromacomb VERSION (\S+)", (PROJECT / "CMakeLists.txt").read_text("utf-8"))
    if found is None:
        raise RuntimeError("CMakeLists.txt gives no version")
    return found[1]


def configure(folder: Path) -> None:
    left_out = [f"-DCHROMACOMB_{part}=OFF" for part in ("BUILD_TOOLS", "BUILD_TESTS", "BUILD_BENCHMARKS", "INSTALL")]
    subprocess.run(["cmake", "-S", str(PROJECT), "-B", str(folder), "-DCHROMACOMB_BUILD_PYTHON=ON", *left_out,
                    f"-DPython_EXECUTABLE={sys.executable}", *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
                   check=True)


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        folder = Path(os.environ.get("CHROMACOMB_BUILD_DIR", PROJECT / self.build_temp)).resolve()
        if "CHROMACOMB_BUILD_DIR" not in os.environ:
            configure(folder)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        subprocess.run(["cmake", "--build", str(folder), "--config", "Release", "--target", "chromacomb_python",
                        "--parallel", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python" / target.name, target)


class SdistWithProject(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for source in (path for pattern in COPIED for path in PROJECT.glob(pattern) if path.is_file()):
            target = Path(base_dir, COPY, source.relative_to(PROJECT))
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target)


setup(version=project_version(), ext_modules=[Extension("chromacomb._core", sources=[])],
      cmdclass={"build_ext": BuildWithCMake, "sdist": SdistWithProject})
