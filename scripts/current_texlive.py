#!/usr/bin/env python3
"""Run a command on today's TeX Live: current_texlive.py COMMAND...

That is Debian unstable's. On first use it is unpacked into the folder that RJTEX_CURRENT_TEXLIVE names, or else into the
user's cache. The system's packages stay as they are, and lend it the fonts that Debian keeps apart from TeX Live, so run
scripts/install-references first. TeX Live's own scripts make the formats and font maps.
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
TOP = Path(os.environ.get("RJTEX_CURRENT_TEXLIVE", CACHE / "rjtex-current-texlive")).absolute()
ROOT, PROGRAMS, GENERATED = TOP / "debian", TOP / "bin", TOP / "generated"
DISTRIBUTION = ROOT / "usr/share/texlive/texmf-dist"
FINISHED = TOP / "finished"

COLLECTIONS = """base latex-base latex-recommended latex-extra luatex xetex lang-japanese lang-cjk pictures science
    metapost plain-generic font-utils lang-greek fonts-recommended fonts-extra bibtex-extra"""
FORMATS = "tex etex pdftex luatex lualatex ptex eptex uptex euptex platex uplatex"

ENVIRONMENT = os.environ | {
    "PATH": f"{PROGRAMS}:{os.environ['PATH']}",
    "TEXMFCNF": f"{TOP}:{DISTRIBUTION}/web2c",
    "PAPERSIZE": "a4",
}


def run(*command: str | Path, folder: Path = TOP) -> str:
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        sys.exit(f"{done.stdout[-2000:]}{done.stderr[-2000:]}{command[0]} failed")
    return done.stdout


def download(folder: Path) -> list[Path]:
    """The programs with every library that they need, and the packages of macros and fonts."""
    archive = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()[0]
    (folder / "sources").write_text(f"deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] {archive} sid main\n")
    for empty in ("lists/partial", "none"):
        (folder / empty).mkdir(parents=True)
    places = {"Etc::SourceList": "sources", "Etc::SourceParts": "none", "State::Lists": "lists", "Cache": "."}
    options = [f"-oDir::{key}={folder / name}" for key, name in places.items()]
    apt = ["apt-get", "-oAcquire::Retries=3", "-oDir::State::status=/dev/null", *options]
    run(*apt, "update")
    plan = run(*apt, "--simulate", "--no-install-recommends", "install", "texlive-binaries").splitlines()
    libraries = [line.split()[1] for line in plan if line.startswith(("Inst lib", "Inst zlib"))]
    collections = [f"texlive-{name}" for name in ["binaries", *COLLECTIONS.split()]]
    run(*apt, "download", *libraries, *collections, "biber", folder=folder)
    return sorted(folder.glob("*.deb"), key=lambda package: -package.stat().st_size)


def mend_link(link: Path) -> None:
    """Points it at the unpacked file, or else at the system's, as for the CMaps and IPA fonts of other packages."""
    target = Path(os.path.normpath("/" / link.parent.relative_to(ROOT) / link.readlink()))
    own = ROOT / target.relative_to("/")
    link.unlink()
    if os.path.lexists(own):
        link.symlink_to(own)
    elif not target.is_relative_to("/var"):
        link.symlink_to(target)


def unpack(packages: list[Path]) -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda package: run("dpkg-deb", "--extract", package, ROOT), packages))
    for link in [path for path in ROOT.rglob("*") if path.is_symlink()]:
        mend_link(link)


def write_script(name: str, *words: str | Path) -> None:
    (PROGRAMS / name).write_text(f'#!/bin/sh\nexec {shlex.join(map(str, words))} "$@"\n')
    (PROGRAMS / name).chmod(0o755)


def wrap_programs() -> None:
    """Each starts through the loader of its own C library, which is newer than the system's."""
    loader = next(ROOT.glob("usr/lib/*-linux-gnu/ld-linux*"))
    start = "env", f"XDG_CONFIG_HOME={ROOT / 'etc'}", loader  # There libpaper finds the sizes of paper.
    for program in (ROOT / "usr/bin").iterdir():
        if program.is_file() and program.read_bytes().startswith(b"\x7fELF"):
            name = program.name.removesuffix(".original")
            write_script(name, *start, "--library-path", loader.parent, "--argv0", PROGRAMS / name, program)
    # Each biblatex needs the biber of its own year. The system's lends it Perl and its modules.
    write_script("biber", "perl", f"-I{ROOT / 'usr/share/perl5'}", ROOT / "usr/bin/biber")
    # Debian makes this link only when the package is set up.
    write_script("ptex", *start, "--library-path", loader.parent, "--argv0", PROGRAMS / "ptex", ROOT / "usr/bin/euptex")
    write_script("rungs", "gs")
    write_script("latexminted", "python3", DISTRIBUTION / "scripts/minted/latexminted.py")
    write_script("repstopdf", "perl", DISTRIBUTION / "scripts/epstopdf/epstopdf.pl", "--restricted")


def run_tool(name: str, *arguments: str | Path) -> None:
    """Its own library is loaded first, because Debian's updmap would take the system's older one."""
    library = f"-I{DISTRIBUTION.parent}/tlpkg", "-mTeXLive::TLUtils"
    run("perl", *library, DISTRIBUTION / f"scripts/texlive/{name}.pl", *arguments)


def configure() -> None:
    unused = dict.fromkeys(["TEXMFLOCAL", "TEXMFCONFIG", "TEXMFSYSCONFIG"], TOP / "unused")
    trees = {"TEXMFROOT": DISTRIBUTION.parent, "TEXMFDIST": DISTRIBUTION, "TEXMFSYSVAR": GENERATED, **unused}
    trees["TEXMFVAR"] = TOP / "caches"
    (TOP / "texmf.cnf").write_text("".join(f"{variable} = {tree}\n" for variable, tree in trees.items()))

    english, settings = DISTRIBUTION / "tex/generic/config", GENERATED / "tex/generic/config"
    settings.mkdir(parents=True)
    for source, name, ending in [("", "dat", ""), (".def", "def", r"\uselanguage{USenglish}"), (".lua", "dat.lua", "}")]:
        (settings / f"language.{name}").write_text(f"{(english / f'language.us{source}').read_text()}{ending}\n")
    run_tool("mktexlsr", DISTRIBUTION, GENERATED)


def generate() -> None:
    def settings(name: str, heading: str, *folders: Path) -> list[str | Path]:
        parts = [part.read_text() for folder in folders for part in sorted(folder.iterdir())]
        (TOP / name).write_text("".join([heading, *parts]))
        return ["--sys", "--nohash", "--cnffile", TOP / name]

    own, systems = ROOT / "var/lib/tex-common", Path("/var/lib/tex-common")
    maps = own / "fontmap-cfg/texlive", systems / "fontmap-cfg/texmf"
    run_tool("updmap", *settings("updmap.cfg", "jaEmbed haranoaji\njaVariant -04\n", *maps))
    for name in FORMATS.split():
        run_tool("fmtutil", *settings("fmtutil.cnf", "", own / "fmtutil-cnf/texlive"), "--byfmt", name)
    run_tool("mktexlsr", GENERATED)


def install() -> None:
    print(f"Installing the current TeX Live in {TOP}", file=sys.stderr)
    for folder in (ROOT, PROGRAMS, GENERATED):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        unpack(download(Path(scratch)))
    wrap_programs()
    configure()
    generate()
    FINISHED.touch()


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if not FINISHED.exists():
        install()
    os.execvpe(sys.argv[1], sys.argv[1:], ENVIRONMENT)
