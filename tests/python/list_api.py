"""Lists each crate's public API from rustdoc's pages. Usage: list_api.py DOC_FOLDER [--check]"""

import difflib
import html
import re
import sys
from collections.abc import Iterator
from pathlib import Path

FORMAT_CRATES = ["", "_binxml", "_core", "_hierarchyid", "_spatial"]
CRATES = [*FORMAT_CRATES, "_arrow", "_bak", "_bcp", "_mdf", "_script", "_table"]
LISTINGS = Path(__file__).parents[1] / "api"


def plain(markup: str) -> str:
    markup = re.sub(r"<summary.*?</summary>|<a href=\"#\" class=\"tooltip\".*?</a>", "", markup)
    text = " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup.replace("<div", " <div"))).split())
    return text.replace("( ", "(").replace(", )", ")")


def lines_of(page: Path) -> Iterator[str]:
    markup = page.read_text(encoding="utf-8")
    declaration = re.search(r'<pre class="rust item-decl">(.*?)</pre>', markup, re.S)
    if not declaration:
        return
    yield plain(declaration[1])
    own, _, automatic = markup.partition('<h2 id="synthetic-implementations"')
    headers = [plain(it) for it in re.findall(r'class="code-header">(.*?)</h[34]>', own, re.S)]
    # Standard marker traits come and go with the compiler.
    starts = ("pub ", "impl", "type ")
    wanted = {it for it in headers if it.startswith(starts) and "Structural" not in it}
    yield from (f"    {line}" for line in sorted(wanted) + thread_traits(automatic))


def thread_traits(markup: str) -> list[str]:
    """rustdoc lists a trait that a type lacks too, with `!` before its name."""
    headers = [plain(it) for it in re.findall(r'class="code-header">(.*?)</h3>', markup, re.S)]
    found = [re.match(r"impl(?:<.*?>)? (Send|Sync) for .*?( where .*)?$", it) for it in headers]
    return [f"auto {match[1]}{match[2] or ''}" for match in found if match]


def features(crate: str) -> list[str]:
    manifest = LISTINGS.parents[1] / "crates" / crate.replace("_", "-") / "Cargo.toml"
    table = manifest.read_text(encoding="utf-8").partition("[features]\n")[2].split("\n[")[0]
    return [f"feature {name}" for name in re.findall(r"^([\w-]+) = ", table, re.M)]


def module_lines(folder: Path) -> list[str]:
    """A module's re-exports and items, and then those of each public module in it."""
    index = (folder / "index.html").read_text(encoding="utf-8")
    lines = sorted(plain(it) for it in re.findall(r"<code>(pub use .*?)</code>", index))
    lines += [line for page in sorted(folder.glob("*.*.html")) for line in lines_of(page)]
    for name in sorted(set(re.findall(r'<dt><a class="mod" href="(\w+)/index.html"', index))):
        lines += [f"pub mod {name}", *(f"    {line}" for line in module_lines(folder / name))]
    return lines


def listing(folder: Path) -> str:
    return "\n".join(features(folder.name) + module_lines(folder)) + "\n"


def main(docs: Path, check: bool) -> int:
    status = 0
    for crate in (f"sqltypes{suffix}" for suffix in CRATES):
        path, current = LISTINGS / f"{crate}.txt", listing(docs / crate)
        if not check:
            path.write_text(current, encoding="utf-8")
        elif (stored := path.read_text(encoding="utf-8")) != current:
            print("\n".join(difflib.unified_diff(stored.split("\n"), current.split("\n"), n=0)))
            print(f"{crate}: a removed line is a break; for additions, run `cargo xtask api`")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:] == ["--check"]))
