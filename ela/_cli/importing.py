"""Users' Python objects, named as file.py:name or module:name."""

import hashlib
import re
import sys
from dataclasses import dataclass
from functools import reduce
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

_WORD = re.compile(r"(?P<origin>.+\.py|[\w.]+):(?P<name>[^\W\d][\w.]*)")


@dataclass(frozen=True)
class Imported:
    word: str
    name: str  # what follows the colon
    value: object
    module: ModuleType

    def source_digest(self) -> str:
        """Of the module's file, and of the imported Python files in or below its folder."""
        own = _file_of(self.module)
        if own is None:
            raise ValueError(f"{self.word} has no source file to tell its versions apart by")
        helpers = {file for file in _users_files() if file.is_relative_to(own.parent)}
        digest = hashlib.sha256(bytes(own))  # a copy in another folder may read other data
        for file in [own, *sorted(helpers - {own})]:
            digest.update(file.read_bytes())
        return digest.hexdigest()


def is_code(word: str) -> bool:
    return _WORD.fullmatch(word) is not None


def import_all(words: list[str]) -> dict[str, Imported]:
    """The object of each word. A file is run once, however many of its names are given."""
    modules: dict[str, ModuleType] = {}
    found = {}
    for word in words:
        origin, _, name = word.rpartition(":")
        try:
            if origin not in modules:
                modules[origin] = _run_file(origin) if origin.endswith(".py") else _import(origin)
            value = reduce(getattr, name.split("."), modules[origin])
        except (Exception, SystemExit) as error:  # the user's module may raise anything
            raise ValueError(f"cannot load {word}: {type(error).__name__}: {error}") from None
        if isinstance(value, type):
            raise ValueError(f"{word} is a class; name an instance of it")
        found[word] = Imported(word, name, value, modules[origin])
    return found


def _import(name: str) -> ModuleType:
    sys.path.insert(0, str(Path.cwd()))
    return import_module(name)


def _run_file(path: str) -> ModuleType:
    sys.path.insert(0, str(Path(path).parent.resolve()))
    spec = spec_from_file_location("_ela_input", path)
    assert spec is not None and spec.loader is not None  # as for any path that ends in .py
    module = sys.modules[spec.name] = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    finally:
        del sys.modules[spec.name]  # so that workers are sent its code, not its name
    return module


def _file_of(module: object) -> Path | None:
    file = getattr(module, "__dict__", {}).get("__file__")
    return Path(file).resolve() if isinstance(file, str) and Path(file).is_file() else None


def _users_files() -> set[Path]:
    """The files of all imported modules, but for Python's own, installed ones, and ours."""
    ours = ("__main__", "__mp_main__", "ela", "suites")
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] not in ours]
    standard = Path(re.__file__).resolve().parents[1]
    return {
        file
        for file in map(_file_of, modules)
        if file and not file.is_relative_to(standard) and "site-packages" not in file.parts
    }
