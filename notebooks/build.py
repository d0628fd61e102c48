"""Run the notebooks and store their output, so that a visitor sees it without running anything."""

import io
import tempfile
from base64 import b64decode, b64encode
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

WIDGET = "application/vnd.jupyter.widget-view+json"


def is_worth_storing(output: nbformat.NotebookNode) -> bool:
    """Progress bars and warnings differ between machines, and a widget needs a running kernel."""
    return output.get("name") != "stderr" and WIDGET not in output.get("data", {})


def smaller(png: str) -> str:
    image = Image.open(io.BytesIO(b64decode(png))).convert("RGB")
    buffer = io.BytesIO()
    image.quantize(256, Image.Quantize.FASTOCTREE).save(buffer, "png", optimize=True)
    return b64encode(buffer.getvalue()).decode()


def rebuild(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(notebook, record_timing=False, store_widget_state=False)
        client.execute(cwd=folder)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs = list(filter(is_worth_storing, cell.outputs))
        for data in (output.get("data", {}) for output in cell.outputs):
            if "image/png" in data:
                data["image/png"] = smaller(data["image/png"])
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in sorted(Path(__file__).parent.glob("*.ipynb")):
        rebuild(path)
