"""Writes the two files of a release that xtask, with no dependency of its own, cannot.

Usage: release_files.py checksums FOLDER | licences PACKAGE FILE
"""

import hashlib
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

LICENCE_NAMES = ("licen", "copying", "notice", "unlicense")


def print_checksums(folder: Path) -> None:
    for path in sorted(folder.iterdir()):
        print(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}")


def cargo(arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments.split(), "--locked"], encoding="utf-8")


def licence_texts(folder: Path) -> list[str]:
    files = [path for path in sorted(folder.iterdir()) if path.is_file()]
    wanted = [path for path in files if path.name.lower().startswith(LICENCE_NAMES)]
    return [path.read_text(encoding="utf-8", errors="replace").strip() for path in wanted]


def write_licences(package: str, output: Path) -> None:
    """Many crates have the same text, so each text stands once, under all of their names."""
    tree = cargo(f"tree --package {package} --edges normal,no-proc-macro --prefix none")
    used = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    users: dict[str, list[str]] = defaultdict(list)
    for crate in json.loads(cargo("metadata --format-version 1"))["packages"]:
        name = f"{crate['name']} v{crate['version']}"
        is_ours = crate["source"] is None
        if name in used and not is_ours:
            texts = licence_texts(Path(crate["manifest_path"]).parent)
            for text in texts or [f"The package has no text, and states: {crate['license']}"]:
                users[text].append(name)
    parts = [f"==== {', '.join(names)}\n\n{text}\n" for text, names in users.items()]
    output.write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    if sys.argv[1] == "checksums":
        print_checksums(Path(sys.argv[2]))
    else:
        write_licences(sys.argv[2], Path(sys.argv[3]))
