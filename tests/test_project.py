"""The project's own files agree with one another, and the docs' examples run."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from support import PAPERS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [block for page in PAGES for block in pattern.findall(page.read_text())]


def test_the_conda_environment_lists_the_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = ["python" + PROJECT["requires-python"], *PROJECT["dependencies"], "pip"]
    assert [entry.replace("_", "-") for entry in listed[:-1]] == expected


def test_the_lock_file_pins_every_dependency():
    pinned = set(re.findall(r"^([\w-]+)==", (ROOT / "requirements.lock").read_text(), re.MULTILINE))
    extras = PROJECT["optional-dependencies"]
    wanted = PROJECT["dependencies"] + extras["dev"] + extras["slurm"]
    assert {re.match(r"[\w-]+", entry)[0] for entry in wanted} <= pinned


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]


def test_make_says_which_python_it_needs(tmp_path):
    done = subprocess.run(
        ["make", "PYTHON=false", f"VENV={tmp_path}/v"], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode != 0
    assert "needs Python 3.11 or later" in done.stderr


def test_notebooks_are_stored_without_outputs():
    notebooks = [json.loads(path.read_text()) for path in (ROOT / "notebooks").glob("*.ipynb")]
    assert len(notebooks) == 3
    assert not any(cell.get("outputs") for notebook in notebooks for cell in notebook["cells"])


def test_no_study_is_named_in_the_library_outside_its_distribution():
    names = re.compile("|".join(rf"[\"']{name}[\"']" for name in PAPERS))
    naming = {
        path.parent.name for path in (ROOT / "src").rglob("*.py") if names.search(path.read_text())
    }
    assert naming == {"distributions"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_documented_commands_run_and_print_what_is_shown(tmp_path):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    examples = [e for block in blocks("console") for e in block.replace("\\\n", "").split("$ ")[1:]]
    assert len(examples) > 5
    for example in examples:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command)
        assert program == "lifetest"
        launch = [sys.executable, "-c", "from lifetest.cli import main; main()", *arguments]
        done = subprocess.run(launch, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert shown.strip() in done.stdout, command


def test_the_documented_python_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = blocks("python")
    assert examples
    for example in examples:
        exec(example, {})
