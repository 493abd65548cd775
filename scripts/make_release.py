#!/usr/bin/env python3
"""Makes this system's wheel and archive in target/dist, and runs each outside the checkout. It needs maturin.

The build uses the profile that scripts/build-release has left, if there is one.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "target" / "dist"
WORK = ROOT / "target" / "profiled"
IS_WINDOWS = sys.platform == "win32"
PROGRAM = "rjtex.exe" if IS_WINDOWS else "rjtex"
PAPERS = ["README.md", "README.ja.md", "NOTICE.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "examples"]


def host() -> str:
    return subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()


def build_wheel(scratch: Path) -> Path:
    flags = [(WORK / "flags").read_text()] if (WORK / "flags").exists() else []
    # A bare Windows lacks the C runtime's library.
    flags += ["-Ctarget-feature=+crt-static"] if IS_WINDOWS else []
    command = ["maturin", "build", "--release", "--target", host(), "--target-dir", str(WORK), "--out", str(scratch)]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags)}, check=True)
    [wheel] = scratch.glob("*.whl")
    return Path(shutil.copy(wheel, DIST))


def pack_archive(wheel: Path, scratch: Path) -> Path:
    """It has the wheel's program."""
    folder = scratch / f"rjtex-{wheel.name.split('-')[1]}-{host()}"
    folder.mkdir()
    with zipfile.ZipFile(wheel) as members:
        [name] = [name for name in members.namelist() if name.endswith(f"/scripts/{PROGRAM}")]
        (folder / PROGRAM).write_bytes(members.read(name))
    (folder / PROGRAM).chmod(0o755)
    for name in subprocess.check_output(["git", "ls-files", "-z", *PAPERS], cwd=ROOT).decode().split("\0")[:-1]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return Path(shutil.make_archive(str(DIST / folder.name), "zip" if IS_WINDOWS else "gztar", scratch, folder.name))


def try_out(program: Path, folder: Path) -> None:
    folder.mkdir()
    (folder / "doc.tex").write_text("\\directlua{tex.print(6 * 7)}は「答え」、$\\sqrt2$。\\bye", encoding="utf-8")
    subprocess.run([program, "--no-texmf", "doc.tex"], cwd=folder, env=os.environ | {"RJTEX_CACHE": "cache"}, check=True)
    if not (folder / "doc.pdf").read_bytes().startswith(b"%PDF"):
        sys.exit(f"{program} made no PDF file")


def main() -> None:
    DIST.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        wheel = build_wheel(scratch)
        archive = pack_archive(wheel, scratch)

        shutil.unpack_archive(archive, scratch / "unpacked")
        [unpacked] = (scratch / "unpacked").glob(f"*/{PROGRAM}")
        try_out(unpacked, scratch / "of-archive")

        venv.create(scratch / "python", with_pip=True)
        commands = scratch / "python" / ("Scripts" if IS_WINDOWS else "bin")
        subprocess.run([commands / "python", "-m", "pip", "install", "--quiet", "--no-index", wheel], check=True)
        try_out(commands / PROGRAM, scratch / "of-wheel")
    print(f"{archive.name} and {wheel.name} work.")


if __name__ == "__main__":
    main()
