"""Runs the notebook, and the code of the manual's page."""

import os
import re
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
from conftest import ROOT
from nbclient import NotebookClient


def test_the_notebook_ends_with_the_true_parameters_and_a_plot() -> None:
    file = ROOT / "python" / "notebooks" / "heater.ipynb"
    notebook = nbformat.read(file, as_version=4)
    check = """
for name, truth in {"capacity": 52, "loss": 0.27}.items():
    found = result.summary["parameters"][name]
    assert abs(found["estimate"] - truth) < 2 * found["std"] < 0.02 * truth
assert not result.summary["warnings"]
"""
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    client = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": file.parent}})
    client.execute(env={k: v for k, v in os.environ.items() if k != "MPLBACKEND"})
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 1
    assert any(data.get("text/html", "").startswith("<iframe") for data in shown)


def test_the_code_of_the_manual_runs() -> None:
    shutil.copytree(ROOT / "examples", "examples")
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"(?ms)^```python\n(.*?)^```$", page)), {})
    plt.close("all")
    assert Path("heater.png").is_file()
