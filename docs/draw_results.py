"""Draw the manual's pictures of results from the examples: `python docs/draw_results.py [NAME ...]`."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).parent
COLOURS = 96  # a palette makes the files about a third of the size

# The picture's name: the command that makes it, and the plot of its --out to take.
PICTURES = {
    "plastic-zone": ("solve center-crack.toml", "mesh"),
    "plate-check": ("check edge-crack.toml", "J"),
    "assessment-diagram": ("solve assessment-diagram.toml", "failure-assessment"),
    "real-steel": ("check real-steel.toml", "J"),
    "crack-front": ("solve surface-crack.toml", "front"),
    "surface-path": ("check pipe-fracture.toml", "path"),
    "surface-diagram": ("predict pipe-fracture.toml", "failure-assessment"),
    "notch-energy": ("solve fillet-weld.toml", "energy-polar"),
    "crack-start": ("solve butt-joint.toml", "isolines"),
    "calibration": ("calibrate calibrated-joint.toml", "calibration-metal"),
    "own-mesh": ("solve mesh.toml", "mesh"),
    "overload": ("life overload.toml --all-models", "growth"),
    "crack-path": ("life crack-path.toml", "paths"),
    "rainflow": ("count flight.csv", "rainflow"),
    "tensile-test": ("predict tearing.toml", "input-1"),
    "study-effects": ("study study.toml", "effects-J"),
    "table-f1": ("tables show f1", "f1"),
}


def draw(name: str) -> None:
    command, plot = PICTURES[name]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(DOCS.parent / "examples", folder, dirs_exist_ok=True)
        subprocess.run([sys.executable, "-m", "cracktip", *command.split(), "--out", "out"], cwd=folder, check=True)
        with Image.open(Path(folder) / "out" / f"{plot}.png") as image:
            small = image.convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
    small.save(DOCS / "pictures" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or PICTURES:
        draw(name)
