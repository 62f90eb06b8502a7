"""The example notebook runs in a real kernel, and shows its tables and plots."""

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient


@pytest.mark.slow
def test_it_runs_and_every_cell_shows_its_result(examples, tmp_path):
    book = nbformat.read(examples / "notebook.ipynb", as_version=4)
    kernel = AsyncKernelManager(ip="127.0.0.1")
    NotebookClient(book, kernel, timeout=600).execute(cwd=tmp_path, cleanup_kc=True)
    nbformat.write(book, tmp_path / "executed.ipynb")

    outputs = [cell.outputs[-1].data for cell in book.cells[2:] if cell.cell_type == "code"]
    pictures = ["image/png" in data or "<img" in data["text/html"] for data in outputs]
    assert pictures == [True, False, True, False, False, True, False, True]
    assert all("<table" in data["text/html"] for data, drawn in zip(outputs, pictures, strict=True) if not drawn)
    assert "final-length" in outputs[-2]["text/html"]
