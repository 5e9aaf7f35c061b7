"""What mkdocs needs beyond these pages: the README, the API reference, and the linked sources."""

import inspect
import re
from pathlib import Path

from mkdocs.structure.files import File

import pncsec

ROOT = Path(__file__).parent.parent
LEAVES_DOCS = re.compile(r"\]\(\.\./([^)]+)\)")


def on_files(files, config):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    readme = re.sub(r"\]\((?!docs/|#)", "](../", readme)
    readme = re.sub(r'(\]\(|src=")docs/', r"\1", readme)
    files.append(File.generated(config, "index.md", content=readme))
    files.append(File.generated(config, "reference.md", content=reference()))
    texts = [page.content_string for page in files.documentation_pages()]
    for path in {path for text in texts for path in LEAVES_DOCS.findall(text)}:
        files.append(File.generated(config, source_name(path), abs_src_path=str(ROOT / path)))
    return files


def on_page_markdown(markdown, **_):
    return LEAVES_DOCS.sub(lambda link: f"]({source_name(link[1])})", markdown)


def source_name(path):
    """A browser shows a text file, where it would download the others."""
    return f"source/{path}.txt"


def reference():
    """Each public name, under the module that defines it, as mkdocstrings reads no lazy import."""
    entries = []
    for name in pncsec.__all__:
        value = getattr(pncsec, name)
        path = value.__name__ if inspect.ismodule(value) else f"{value.__module__}.{name}"
        entries.append(f"::: {path}")
    return "\n\n".join(["# API reference", "Import each of these from `pncsec`.", *entries])
