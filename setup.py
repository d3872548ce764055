"""Has CMake build the extension module. pyproject.toml says the rest."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        tree, module = Path(self.build_temp).resolve(), Path(self.get_ext_fullpath(extension.name))
        subprocess.run(["cmake", "-S", ROOT, "-B", tree, "-DMUSPER_PYTHON=ON", "-DMUSPER_TESTS=OFF",
                        f"-DPython_EXECUTABLE={sys.executable}", f"-Dpybind11_DIR={pybind11.get_cmake_dir()}"],
                       check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "--build", tree, "--target", "musper_python", "--parallel", jobs], check=True)
        module.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(tree / "python/musper" / module.name), str(module))


setup(version=re.findall(r"project\(musper VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("musper._core", sources=[])], cmdclass={"build_ext": BuildWithCMake})
