"""The tools that authors run notebooks with, and that what they save passes hindcast verify."""

import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def tool(*arguments):
    run(sys.executable, "-m", *arguments)


def printed(path):
    return nbformat.read(path, as_version=4).cells[-1].outputs[0].text


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = [
        new_markdown_cell("# A study of $x^2$"),
        new_code_cell('site := "Dazey"\nheight := 10.0', metadata={"tags": ["parameters"]}),
        new_code_cell("%time plot.New()"),
        new_code_cell("fmt.Println(site, height/4)"),
    ]
    kernelspec = {"name": "hindcast", "display_name": "Go (Hindcast)", "language": "go"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernelspec}), "study.ipynb")


def test_nbclient_reproduces_the_tour(hindcast, notebooks):
    tour = nbformat.read(notebooks / "01-tour.ipynb", as_version=4)
    nbformat.write(NotebookClient(tour, timeout=120).execute(), "tour.ipynb")
    run(hindcast, "verify", "tour.ipynb")


@pytest.mark.filterwarnings("error")
def test_what_run_writes_is_valid_and_jupyter_would_save_it_the_same(hindcast, notebooks):
    written = run(hindcast, "run", "study.ipynb", "-o", "-", "-p", "site=Ærø")
    for text in [written, *(path.read_text(encoding="utf-8") for path in notebooks.glob("*.ipynb"))]:
        nbformat.validate(nbformat.reads(text, as_version=4))
    assert nbformat.writes(nbformat.reads(written, as_version=4)) + "\n" == written


def test_nbconvert(hindcast):
    tool("nbconvert", "--execute", "--to", "notebook", "--output", "out.ipynb", "study.ipynb")
    assert printed("out.ipynb") == "Dazey 2.5\n"
    run(hindcast, "verify", "out.ipynb")


def test_papermill(hindcast):
    tool("papermill", "study.ipynb", "plain.ipynb")
    assert printed("plain.ipynb") == "Dazey 2.5\n"
    # papermill cannot write Go, but what it writes for C# is Go too.
    tool("papermill", "study.ipynb", "out.ipynb", "-l", ".net-csharp", "-p", "site", "De Bilt", "-p", "height", "2.0")
    assert printed("out.ipynb") == "De Bilt 0.5\n"
    run(hindcast, "verify", "out.ipynb")


def test_jupytext_round_trip(hindcast):
    tool("jupytext", "--to", "go:percent", "study.ipynb")
    tool("jupytext", "--to", "ipynb", "--execute", "--output", "out.ipynb", "study.go")
    sources = [[cell.source for cell in nbformat.read(path, as_version=4).cells] for path in ("study.ipynb", "out.ipynb")]
    assert sources[0] == sources[1]
    assert printed("out.ipynb") == "Dazey 2.5\n"
    assert run(hindcast, "run", "out.ipynb", "-p", "height=1").endswith("Dazey 0.25\n")


def test_many_sites_under_xargs(hindcast):
    sites = ["Cabauw", "De Bilt", "Hoek van Holland"]
    command = ["xargs", "-P", "2", "-I", "{}", hindcast, "run", "study.ipynb", "-p", "site={}", "-o", "out/{}.ipynb"]
    subprocess.run(command, input="\n".join(sites), text=True, check=True)
    assert [printed(f"out/{site}.ipynb") for site in sites] == [f"{site} 2.5\n" for site in sites]
