import doctest
import re


def test_the_manuals_example_gives_what_it_shows(root, monkeypatch):
    monkeypatch.chdir(root)
    failed, attempted = doctest.testfile(str(root / "docs/python.md"), module_relative=False)
    assert attempted > 10 and not failed


def test_the_readmes_example_runs(root, monkeypatch, capsys):
    monkeypatch.chdir(root)
    code, = re.findall(r"```python\n(.*?)```", (root / "README.md").read_text(), re.S)
    exec(code, {})
    assert capsys.readouterr().out.startswith("optimal")
