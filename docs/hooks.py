"""Brings what the manual links to outside docs/ into the site, so links also work in a checkout."""

import os
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files, InclusionLevel

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")


def on_files(files: Files, config: Any) -> Files:
    pages = list(files.documentation_pages())
    for page in pages:  # grows as links lead to further pages
        folder = _source(page.src_uri).parent
        for link in _LINK.findall(page.content_string):
            target = Path(os.path.normpath(folder / link))
            if target.exists() and files.get_file_from_path(uri := _uri(target)) is None:
                content = _listing(target) if target.is_dir() else target.read_bytes()
                unlisted = InclusionLevel.NOT_IN_NAV
                files.append(
                    new := File.generated(config, uri, content=content, inclusion=unlisted)
                )
                pages += [new] * new.is_documentation_page()
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    here = page.file.src_uri

    def moved(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(_source(here).parent / link[0]))
        return os.path.relpath(_uri(target), Path(here).parent)

    return _LINK.sub(moved, markdown)


def _source(uri: str) -> Path:
    return DOCS / uri if (DOCS / uri).exists() else ROOT / uri


def _uri(path: Path) -> str:
    """Where a file of the checkout lies in the site. A folder becomes a page that lists it."""
    file = path / "index.md" if path.is_dir() else path
    return file.relative_to(DOCS if file.is_relative_to(DOCS) else ROOT).as_posix()


def _listing(folder: Path) -> str:
    names = sorted(path.name for path in folder.iterdir() if path.is_file())
    return f"# {folder.relative_to(ROOT)}\n\n" + "".join(f"- [{name}]({name})\n" for name in names)
