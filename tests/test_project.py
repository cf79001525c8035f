"""The layering, the promised names, the kernel cache and the docs' examples."""

import ast
import doctest
import re
import shlex
import shutil
from graphlib import TopologicalSorter

import pytest

import nedpf
from nedpf import studies
from nedpf.cli import main
from tests.support import ROOT, in_a_fresh_process

LAYERS = [
    ["paths"],
    ["base"],
    ["model"],
    ["search", "exact", "grid", "io"],
    ["program", "verify"],
    ["commitment", "bellman"],
    ["dispatch"],
    ["horizon"],
    ["studies"],
    ["reports"],
    ["charts"],
    ["document"],
    ["ui", "cli"],
]
LEVEL = {package: level for level, packages in enumerate(LAYERS) for package in packages}
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_imports_run_one_way():
    wrong = []
    for path in (ROOT / "nedpf").rglob("*.py"):
        own = path.relative_to(ROOT / "nedpf").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if own in LEVEL else ():
            names = (
                [node.module]
                if isinstance(node, ast.ImportFrom)
                else [a.name for a in node.names]
                if isinstance(node, ast.Import)
                else []
            )
            for top, _, rest in (name.partition(".") for name in names):
                other = rest.partition(".")[0]
                upward = (
                    top == "nedpf"
                    and other != own
                    and LEVEL.get(other, LEVEL["document"]) >= LEVEL[own]
                )
                if upward or (top == "streamlit" and own not in ("ui", "cli")):
                    wrong.append((path.name, top, rest))
    assert wrong == []


def test_no_files_import_each_other_in_a_circle():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "nedpf").rglob("*.py")
    }
    imports = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{each.name}" for each in node.names)
                imports[module] |= {name if name in paths else node.module for name in inner}
    assert set(paths) <= set(TopologicalSorter(imports).static_order())


def test_the_verifier_knows_no_solver():
    sources = (
        path.read_text(encoding="utf-8") for path in (ROOT / "nedpf" / "verify").glob("*.py")
    )
    imported = {
        name for text in sources for name in re.findall(r"(?:from|import) nedpf\.(\w+)", text)
    }
    assert imported == {"base", "model", "grid", "verify"}


def test_every_package_has_its_layer_and_its_tests_lie_in_a_folder_of_its_name():
    def folders(root):
        return {
            path.parent.relative_to(root)
            for path in root.rglob("test_*.py" if root.name == "tests" else "*.py")
        }

    packages = folders(ROOT / "nedpf")
    assert {folder.parts[0] for folder in packages if folder.parts} == set(LEVEL) - {"paths"}
    assert folders(ROOT / "tests") <= packages


def test_every_requirement_has_a_floor_and_streamlit_allows_only_two_minor_versions():
    """CI runs the floors and the newest, so a third would go untested."""
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    ranges = dict(line.split(">=") for line in lines if not line.startswith("#"))
    least, past = re.fullmatch(r"1\.(\d+),<1\.(\d+)", ranges["streamlit"]).groups()
    assert int(past) - int(least) <= 2


def test_importing_the_package_loads_no_front_end():
    code = "import sys, nedpf; print(sorted({'streamlit', 'plotly', 'pandas'} & set(sys.modules)))"
    assert in_a_fresh_process(code) == "[]"


def test_the_home_page_waits_for_no_slow_import_that_it_can_do_without():
    slow = {"numba", "highspy", "scipy.optimize", "scipy.ndimage"}
    code = f"import sys, nedpf.ui.redraw, nedpf.ui.views.dispatch; print({slow} & set(sys.modules))"
    assert in_a_fresh_process(code) == "set()"


def test_the_promised_names_are_there_and_documented():
    promised = (
        "Case InfeasibleError InputError Result figures formulate load_case power_flow report "
        "solve solve_profile tables"
    )
    assert nedpf.__all__ == promised.split()
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in (*nedpf.__all__, *studies.__all__) if f"`{name}" not in manual] == []


@pytest.mark.parametrize(
    "path",
    [path for path in DOCS if ">>>" in path.read_text(encoding="utf-8")],
    ids=lambda path: path.name,
)
def test_the_python_examples_give_what_they_show(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = path.read_text(encoding="utf-8").replace("```", "")
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, path.name, None, 0)
    )
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/walks.md"])
def test_the_commands_shown_give_answers(page, monkeypatch, tmp_path):
    for folder in ("data", "docs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text(encoding="utf-8")
    commands = re.findall(r"^nedpf ((?:cases|solve|profile|powerflow).*)", text, re.MULTILINE)
    assert {main(shlex.split(command, comments=True)) for command in commands} == {0}


def test_the_first_walk_shows_its_file_and_that_files_cost():
    walks = (ROOT / "docs" / "walks.md").read_text(encoding="utf-8")
    path = ROOT / "docs" / "three-units.csv"
    assert path.read_text(encoding="utf-8") in walks
    assert f"{nedpf.solve(nedpf.load_case(path), 300).cost:,.2f} $/h" in walks


def test_the_docs_links_lead_somewhere():
    links = [
        (path, link)
        for path in DOCS
        for link in re.findall(r"\]\(([^)#]+)", path.read_text(encoding="utf-8"))
    ]
    assert [link for path, link in links if not (path.parent / link).exists()] == []
