"""The wheel, away from the checkout but on the dependencies that are already installed."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
FOLDERS = PROJECT["tool"]["setuptools"]["package-dir"]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def files_in(folder):
    paths = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder) for path in paths if path.is_file()}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("wheel")
    source, site = scratch / "source", scratch / "site"
    for folder in FOLDERS.values():
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__py*"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    offline = ["--no-deps", "--no-index"]
    subprocess.run(
        [*PIP, "wheel", *offline, "--no-build-isolation", source], cwd=scratch, check=True
    )
    (wheel,) = scratch.glob("*.whl")
    subprocess.run([*PIP, "install", *offline, "--no-compile", "--target", site, wheel], check=True)
    return site


@pytest.mark.parametrize("package", FOLDERS)
def test_the_wheel_holds_every_file(site, package):
    assert files_in(site / package) == files_in(site.with_name("source") / FOLDERS[package])


def test_every_dependency_has_a_lower_bound():
    extras = {**PROJECT["project"]["optional-dependencies"], "test": []}
    required = PROJECT["project"]["dependencies"] + [it for each in extras.values() for it in each]
    assert [name for name in required if ">=" not in name] == []


def test_the_dependencies_are_what_the_source_imports():
    def names(requirements):
        return {re.match(r"[\w-]+", it)[0].lower().replace("_", "-") for it in requirements}

    sources = (path for folder in FOLDERS.values() for path in (ROOT / folder).rglob("*.py"))
    statement = re.compile(r"^ *(?:import (\w+)[\w.]*(?: as \w+)?$|from (\w+)[\w.]* import )", re.M)
    modules = {a or b for path in sources for a, b in statement.findall(path.read_text("utf-8"))}
    owners = packages_distributions() | {"webview": ["pywebview"]}
    imported = names(owners[it][0] for it in modules - {*sys.stdlib_module_names, *FOLDERS})
    extras = {**PROJECT["project"]["optional-dependencies"], "test": []}
    optional = names(it for each in extras.values() for it in each)
    assert imported - optional == names(PROJECT["project"]["dependencies"])


@pytest.mark.skipif(sys.platform != "linux", reason="sets the cache folder as Linux does")
def test_a_read_only_install_compiles_once_and_serves(site, tmp_path):
    # Permissions do not stop root, but a file in the place of the cache folder does.
    for package in site.rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    libraries = {sysconfig.get_path("purelib"), sysconfig.get_path("platlib")}
    environment = {
        **{name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"},
        "PYTHONPATH": os.pathsep.join([str(site), *libraries]),
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
    }
    # Without `site`, Python does not see the editable install of the checkout.
    python = [sys.executable, "-S"]
    run = subprocess.run(
        [*python, Path(__file__).with_name("use_install.py"), *python, site / "bin" / "lama"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert run.stderr.count("Compiling") == 1
    assert list((tmp_path / "cache").rglob("*.nbc"))
