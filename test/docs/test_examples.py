"""Runs each page's examples in a folder of its own. docs/testing.md lists the marks that a block can have."""

import json
import re
import shutil
from decimal import Decimal

import pytest
from inputs import INPUTS
from pages import PAGES, Block, blocks_of
from reader import Reader
from support import ROOT, needs_data

#: The blocks that clients/python/tests/test_docs.py and test/package/install.test.js take from their pages.
RUN_ELSEWHERE = {"docs/python.md": r"python\n.*|sh\nirfserve [^\n]*\n", "docs/library.md": r"ts\n.*"}
NOT_CODE = {"", "text", "mermaid"}
NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def is_like(printed, shown):
    """The same words, and numbers within 10% and a last digit: `auto` may grow more accurate, and counts are drawn."""
    ours, theirs = (NUMBER.split(" ".join(text.split())) for text in (printed, shown))
    return ours[::2] == theirs[::2] and all(
        abs(Decimal(one) - other) <= other / 10 + Decimal(10) ** other.as_tuple().exponent
        for one, other in zip(ours[1::2], map(Decimal, theirs[1::2]), strict=True)
    )


def follow(reader, blocks):
    """Returns each `output` block with what the example above it printed."""
    for block in blocks:
        if path := block.marks.get("file"):
            assert "then" in block.marks or any(path in other.code for other in blocks), f"no example reads {path}"
            (reader.folder / path).parent.mkdir(parents=True, exist_ok=True)
            (reader.folder / path).write_text(block.code)
    outputs, printed = [], ""
    for block in blocks:
        try:
            if "not run" in block.marks or block.language in NOT_CODE:
                continue
            if block.language == "json":
                json.loads(block.code)
            elif block.language == "output":
                outputs.append((block, printed))
            elif "file" not in block.marks:
                printed = reader.run(block)
            if command := block.marks.get("then"):
                reader.shell(command)
        except Exception as error:
            error.add_note(f"in the block at line {block.line}")
            raise
    return outputs


def renew(page, outputs, folder):
    lines = (ROOT / page).read_text().splitlines(keepends=True)
    for block, printed in reversed(outputs):
        lines[block.line : block.line + block.code.count("\n")] = [printed]
    (ROOT / page).write_text("".join(lines))
    for picture in folder.glob("*.png"):
        shutil.copyfile(picture, (ROOT / page).with_name(picture.name))


def check_tutorial(names):
    """What the page concludes, with gammapy as the peer."""
    for name in ["amplitude", "index"]:
        fitted, true = (names[model].parameters[name] for model in ["fitted", "truth"])
        assert abs(fitted.value - true.value) < 3 * fitted.error < 0.1 * true.value
    assert names["by_irfserve"] == pytest.approx(names["by_gammapy"], rel=0.02)


@pytest.fixture
def reader(tmp_path_factory, demo):
    with Reader(tmp_path_factory.mktemp("page"), tmp_path_factory.mktemp("tools"), demo) as reader:
        yield reader


@pytest.mark.filterwarnings("ignore::irfserve.IrfserveWarning")
@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[needs_data] * (page in INPUTS)) for page in PAGES if page not in RUN_ELSEWHERE],
)
def test_the_examples(page, reader, pytestconfig):
    for make in INPUTS.get(page, []):
        make(reader.folder)
    outputs = follow(reader, blocks_of(page))
    if pytestconfig.getoption("renew"):
        renew(page, outputs, reader.folder)
    else:
        for block, printed in outputs:
            assert is_like(printed, block.code), f"line {block.line} shows other output than\n{printed}"
    if page == "docs/tutorial.md":
        check_tutorial(reader.names)


@pytest.mark.parametrize("page", RUN_ELSEWHERE)
def test_another_suite_takes_each_block_of(page):
    for block in blocks_of(page):
        is_taken = re.fullmatch(RUN_ELSEWHERE[page], f"{block.language}\n{block.code}", re.DOTALL)
        assert is_taken or "not run" in block.marks, f"nothing runs the block at line {block.line}"


@pytest.mark.parametrize(
    ("language", "code", "cause"),
    [
        ("sh", "curl localhost:8080/v1/grids/absent -o irfs.fits", "404"),
        ("sh", "curl localhost:8080/healthz\nirfserve serve", "an earlier example has port 8080"),
        ("sh", "curl localhost:8081/healthz", "started nothing on port 8081"),
        ("sh", "false | true", "false"),
        ("sh", "npm --version", "not run: REASON"),
        ("yaml", "axes: []", "nothing runs"),
    ],
)
def test_a_faulty_example_fails(reader, language, code, cause):
    with pytest.raises(AssertionError, match=cause):
        follow(reader, [Block(language, code, 1, {})])


def test_stale_output_is_told():
    assert is_like("5°: threshold 31 GeV, 0.03\n", "5°: threshold 30 GeV, 0.02")
    assert not is_like("threshold 40 GeV", "threshold 30 GeV")
    assert not is_like("threshold 30 TeV", "threshold 30 GeV")
