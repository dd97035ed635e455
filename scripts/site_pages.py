"""A hook for MkDocs: the README as the site's first page, and a reference page for each public package."""

import re
from importlib import import_module
from pathlib import Path
from types import ModuleType

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("graphiso", "graphiso.chemistry", "graphiso.procrustes", "graphiso.suites")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    files.append(File.generated(config, "index.md", content=_first_page()))
    files.append(File.generated(config, "LICENSE.txt", content=(ROOT / "LICENSE").read_text("utf-8")))
    for package in PACKAGES:
        files.append(File.generated(config, f"reference/{package}.md", content=_reference(package)))
    return files


def _first_page() -> str:
    """The README's links start from the checkout's root, and the site's from docs/."""
    text = (ROOT / "README.md").read_text("utf-8")
    return re.sub(r'(\]\(|src=")docs/', r"\1", text).replace("](LICENSE)", "](LICENSE.txt)")


def _reference(package: str) -> str:
    """Functions come first, since their results are looked up from there."""
    module = import_module(package)
    names = [name for name in module.__all__ if not isinstance(getattr(module, name), ModuleType)]
    names.sort(key=lambda name: (not name.islower(), name))
    summary = (module.__doc__ or "").partition("\n\n")[0]
    return "\n\n".join([f"# {package}", summary, *(f"::: {package}.{name}" for name in names)]) + "\n"
