import re

import pytest

from .pages import PAGES, ROOT, name_of, prose

INDEXES = [ROOT / "docs/index.md", ROOT / "docs/reference/api/index.md"]


def links(page):
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in link]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_each_link_leads_somewhere(page):
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_manual_s_first_page_lists_every_page():
    """Those of the API are listed on its own first page."""
    listed = {index.parent / link for index in INDEXES for link in links(index)}
    assert set(PAGES[1:]) - listed == {INDEXES[0]}


def test_each_page_that_the_code_names_exists():
    folders = ("src", "bench", "tests", "examples", "recipes", "web")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    texts = (path.read_text("utf-8") for path in sources if path.suffix in (".py", ".md", ".toml", ".js", ".h"))
    named = {name for text in texts for name in re.findall(r"\bdocs/[\w/-]+\.(?:md|png)", text)}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_each_source_path_that_a_page_names_exists(page):
    """A path starts at the repository, the package or the C library. Capitals stand for the reader's own names."""
    roots = [ROOT, ROOT / "src/jigsaw", ROOT / "src/_native"]
    named = re.findall(r"`([a-z_.]+/[a-z0-9_./-]+)`", prose(page))
    ours = [name for name in named if any((root / name.partition("/")[0]).is_dir() for root in roots)]
    missing = [name for name in ours if not any((root / name).exists() for root in roots)]
    assert [name for name in missing if not name.startswith("build/")] == []
