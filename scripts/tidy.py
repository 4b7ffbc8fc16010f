"""Run clang-tidy on each folder as one translation unit, and remember those that pass.

Most of clang-tidy's time goes into library headers, which a unity build reads once per folder.
"""

import argparse
import hashlib
import json
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Unit:
    file: Path
    command: list[str]
    directory: str
    sources: list[Path]


def read_units(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        sources = [file]
        if file.parent.name == "Unity":
            sources = [Path(name) for name in re.findall(r'#include "(.*)"', file.read_text())]
        sources = [source.resolve() for source in sources]
        units.append(Unit(file, shlex.split(entry["command"]), entry["directory"], sources))
    return units


def fingerprint(unit: Unit, settings: bytes) -> str:
    """Hash the command and every file of the project that the unit reads."""
    flags = unit.command[: unit.command.index("-o")]
    rule = subprocess.run(
        [*flags, "-MM", str(unit.file)],
        cwd=unit.directory,
        capture_output=True,
        text=True,
        check=False,
    )
    digest = hashlib.sha256(settings + " ".join(flags).encode() + rule.stderr.encode())
    for name in shlex.split(rule.stdout.replace("\\\n", " "))[1:]:
        digest.update(Path(unit.directory, name).read_bytes())
    return digest.hexdigest()


def check(unit: Unit, build: Path, settings: bytes) -> bool:
    name = unit.sources[0].parent.relative_to(ROOT)
    passed = build / "passed" / fingerprint(unit, settings)
    if passed.exists():
        print(f"clang-tidy: {name} is unchanged", flush=True)
        return True
    start = time.monotonic()
    options = ["--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    # Warnings are the business of the compiler that builds the project. Parsing only the templates
    # that are used saves a quarter of the time.
    options += ["--extra-arg=-w", "--extra-arg=-fdelayed-template-parsing"]
    result = subprocess.run(
        ["clang-tidy", *options, "-p", str(build), str(unit.file)],
        capture_output=True,
        text=True,
        check=False,
    )
    print(f"clang-tidy: {name} took {time.monotonic() - start:.0f} s", flush=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    passed.parent.mkdir(exist_ok=True)
    passed.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="a configured unity build")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("folders", type=Path, nargs="+")
    args = parser.parse_args()

    wanted = [folder.resolve() for folder in args.folders]
    units = [
        unit
        for unit in read_units(args.build)
        if any(source.is_relative_to(folder) for source in unit.sources for folder in wanted)
    ]
    units.sort(key=lambda unit: -sum(source.stat().st_size for source in unit.sources))
    version = subprocess.run(["clang-tidy", "--version"], capture_output=True, check=True)
    settings = version.stdout + (ROOT / ".clang-tidy").read_bytes()
    with ThreadPoolExecutor(args.jobs) as pool:
        results = list(pool.map(lambda unit: check(unit, args.build, settings), units))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
