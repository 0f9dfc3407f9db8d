"""A MkDocs hook that publishes the model cards, the examples, the C header, the licence and the demo with the manual.

Pages link to these by their paths in the repository, so that the links also work outside the site.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[2]
PUBLISHED = (
    "src/jigsaw/models/shipped/*.md",
    "examples/*.py",
    "src/_native/examples/*.c",
    "src/_native/examples/cortex-m/CMakeLists.txt",
    "src/_native/include/*.h",
    "LICENSE",
)
DEMO = ROOT / "build" / "web"
_NO_DEMO = "<!doctype html><title>Jigsaw</title><p>This site was built without its demo, which scripts/web makes."
_RELATIVE_LINK = re.compile(r"(?<=\]\()\.\./[^)#\s]+")


def _page_uri(path):
    if path == "web/index.html":
        return "demo/index.html"
    return f"repository/{path.removesuffix('.md')}.md"


def _as_markdown(path):
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        return text
    language = {".py": "python", ".c": "c", ".h": "c"}.get(path.suffix, "text")
    return f"# {path.name}\n\n```{language}\n{text}```\n"


def on_files(files, config):
    for pattern in PUBLISHED:
        for path in sorted(ROOT.glob(pattern)):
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
