"""The manual's examples print what their comments say."""

import re

import pytest

from conftest import ROOT

EXAMPLES = {
    f"{page} {number}": code
    for page in ("README.md", "docs/python.md")
    for number, code in enumerate(re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8")), 1)
}


def test_both_pages_have_examples():
    assert {"README.md 1", "docs/python.md 1"} <= EXAMPLES.keys()


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name, tmp_path, monkeypatch, capsys):
    (tmp_path / "problems").symlink_to(ROOT / "problems")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    exec(EXAMPLES[name], {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^print\(.*\)  # (.*)$", EXAMPLES[name])
