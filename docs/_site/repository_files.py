"""A MkDocs hook that publishes the demo with the manual, and each file of the repository that a page links to.

Pages link to these by their paths in the repository, so that the links also work outside the site.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

DOCS = Path(__file__).resolve().parents[1]
ROOT = DOCS.parent
DEMO = ROOT / "build" / "web"
_DEMO_PAGE = "web/index.html"
_NO_DEMO = "<!doctype html><title>Jigsaw</title><p>This site was built without its demo, which scripts/web makes."
_RELATIVE_LINK = re.compile(r"(?<=\]\()\.\./[^)#\s]+")


def _page_uri(path):
    if path == _DEMO_PAGE:
        return "demo/index.html"
    return f"repository/{path.removesuffix('.md')}.md"


def _as_markdown(path):
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        return text
    language = {".py": "python", ".c": "c", ".h": "c", ".toml": "toml"}.get(path.suffix, "text")
    return f"# {path.name}\n\n```{language}\n{text}```\n"


def _linked_files():
    linked = {
        (page.parent / link).resolve()
        for page in DOCS.rglob("*.md")
        for link in _RELATIVE_LINK.findall(page.read_text("utf-8"))
    }
    return sorted(path for path in linked if not path.is_relative_to(DOCS) and path != ROOT / _DEMO_PAGE)


def on_files(files, config):
    for path in _linked_files():
        uri = _page_uri(path.relative_to(ROOT).as_posix())
        files.append(File.generated(config, uri, content=_as_markdown(path), inclusion=InclusionLevel.NOT_IN_NAV))
    demo = {path.name: path.read_bytes() for path in DEMO.glob("*")} or {"index.html": _NO_DEMO}
    for name, content in demo.items():
        files.append(File.generated(config, f"demo/{name}", content=content))
    return files


def on_page_markdown(markdown, page, **_):
    folder = posixpath.dirname(page.file.src_uri) or "."

    def redirect(link):
        target = posixpath.normpath(posixpath.join(folder, link[0]))
        if not target.startswith("../"):
            return link[0]
        return posixpath.relpath(_page_uri(target.removeprefix("../")), folder)

    return _RELATIVE_LINK.sub(redirect, markdown)
