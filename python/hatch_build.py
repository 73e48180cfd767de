"""Builds the Java program with Maven, and puts it into the package."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PARTS = ("bin", "lib", "licenses", "LICENSE", "THIRD-PARTY.txt")


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent
        program = Path(self.root, "src", "mortensen", "program")
        if not (checkout / "java" / "cli" / "pom.xml").is_file():
            # A source distribution was made in a checkout, and carries the program.
            if program.is_dir():
                return
            raise RuntimeError(f"{self.root} must be built inside a checkout of Mortensen")
        built = build(checkout, self.metadata.version)
        shutil.rmtree(program, ignore_errors=True)
        program.mkdir()
        for part in PARTS:
            copy = shutil.copytree if (built / part).is_dir() else shutil.copy
            copy(built / part, program / part)


def build(checkout: Path, release: str) -> Path:
    """Returns the folder of the unpacked archive."""
    maven = shutil.which("mvn")
    if maven is None:
        raise RuntimeError(
            "building needs a JDK (17 or later) and Maven: put mvn on the PATH, or install a wheel"
        )
    name = f"mortensen-{release}"
    folder = checkout / "java" / "cli" / "target" / name
    # Maven would leave the jars of an earlier build there.
    shutil.rmtree(folder, ignore_errors=True)
    options = ["-B", "-q", "-pl", "java/cli", "-am", "-Dmortensen.quick", "-Dmaven.test.skip"]
    subprocess.run([maven, *options, "package"], cwd=checkout, check=True)
    return folder / name
