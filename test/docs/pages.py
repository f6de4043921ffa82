"""The manual's pages, with their code blocks, links and anchors."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from markdown_it import MarkdownIt
from support import ROOT

PAGES = [str(path.relative_to(ROOT)) for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])]


@dataclass
class Block:
    language: str
    code: str
    line: int
    #: From the comments right above it, each `<!-- name: text -->`.
    marks: dict[str, str]


def tokens_of(page):
    return MarkdownIt().enable("table").parse((ROOT / page).read_text())


def blocks_of(page):
    blocks, marks = [], {}
    for token in tokens_of(page):
        if token.type == "html_block":
            marks |= dict(re.findall(r"<!-- ([a-z ]+): (.+?) -->", token.content))
            continue
        if token.type == "fence":
            blocks.append(Block(token.info, token.content, token.map[0] + 1, marks))
        marks = {}
    return blocks


def links_of(page):
    inline = [child for token in tokens_of(page) for child in token.children or []]
    return [token.attrs.get("href") or token.attrs["src"] for token in inline if token.type in ("link_open", "image")]


def anchors_of(page):
    """As GitHub makes them from the headings."""
    anchors, seen = set(), Counter()
    for token, inline in pairwise(tokens_of(page)):
        if token.type == "heading_open":
            text = "".join(child.content for child in inline.children)
            anchor = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            anchors.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
            seen[anchor] += 1
    return anchors
