"""Runs the examples of docs/python.md in an empty folder."""

import re
import subprocess

from support import CLI, ROOT


def test_the_examples(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/python.md").read_text().replace("http://localhost:8080", demo.url)
    for command in re.findall(r"```sh\nirfserve (.*?)\n```", page):
        subprocess.run([*CLI, *command.split()], check=True, capture_output=True)
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    in_tables = re.findall(r"\| `((?:client|grid|irfserve)\..*?)` \|$", page, re.MULTILINE)
    assert blocks and in_tables
    names = {}
    for code in [*blocks, *in_tables]:
        exec(compile(code, "docs/python.md", "exec"), names)
    assert len(names["with_irfs"].events.table) > 0
    names["grid"].close()
