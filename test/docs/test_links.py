"""Links within the project lead somewhere. Those to other sites are not followed."""

import pytest
from pages import PAGES, anchors_of, links_of
from support import ROOT


def target_of(page, link):
    path = link.partition("#")[0]
    return ((ROOT / page).parent / path).resolve() if path else ROOT / page


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors(page):
    def is_broken(link):
        target, anchor = target_of(page, link), link.partition("#")[2]
        return not target.exists() or (anchor and anchor not in anchors_of(target))

    assert [link for link in links_of(page) if "://" not in link and is_broken(link)] == []


def test_the_readme_lists_every_page():
    listed = {target_of("README.md", link) for link in links_of("README.md")}
    assert [page for page in PAGES if page != "README.md" and ROOT / page not in listed] == []


def test_every_picture_is_shown():
    shown = {target_of(page, link) for page in PAGES for link in links_of(page)}
    assert set(ROOT.glob("docs/*.png")) <= shown
