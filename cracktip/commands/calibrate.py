"""`cracktip calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands import outputs
from cracktip.commands.common import JsonOption, OutOption, run_command
from cracktip.commands.count import DecimalOption, SheetOption, UnitOption
from studies.output.result import Result


def command(
    file: Annotated[
        Path, typer.Argument(metavar="TESTS|CASE", help="A table of strain-life tests, or a case that has strain_life.")
    ],
    youngs_modulus: Annotated[
        str | None, typer.Option(metavar="MPA", help='For a table: 208000, or "208 GPa".')
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="WHAT=NAME|N", help="What a column holds, such as reversals=3.")
    ] = None,
    strain_unit: UnitOption = None,
    stress_unit: UnitOption = None,
    life_unit: UnitOption = None,
    longest_life: Annotated[float | None, typer.Option(help="Leave out tests of more cycles; 1e6 by default.")] = None,
    weld: Annotated[bool, typer.Option("--weld", help="For a case: its [weld], and not its [material].")] = False,
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Fit the critical work and the cyclic law to strain-life tests, and show their scatter."""

    def compute() -> Result:
        from studies.cases.notches.calibrating import calibrate_in_case, calibrate_metal

        if any("=" not in pair for pair in column or ()):
            raise ValueError("--column takes what the column holds and its name or number, such as reversals=3")
        columns = dict(pair.split("=", 1) for pair in column or ()) or None
        keys = {"columns": columns, "strain_unit": strain_unit, "stress_unit": stress_unit, "life_unit": life_unit}
        options = keys | {"longest_life": longest_life, "decimal": decimal, "sheet": sheet}
        if file.suffix.lower() == ".toml":
            if youngs_modulus or any(value is not None for value in options.values()):
                raise ValueError("a case holds its own modulus and settings: give only its path")
            return calibrate_in_case(file, weld)[1]
        if youngs_modulus is None or weld:
            raise ValueError("--weld is for a case" if weld else "give --youngs-modulus, to find the plastic strains")
        elastic = {"youngs_modulus": youngs_modulus, "poisson_ratio": 0.3}  # a uniaxial fit does not use the second
        return calibrate_metal(elastic | {"strain_life": {"file": str(file), **options}})[1]

    run_command(compute, file, as_json, out, outputs.CALIBRATE)
