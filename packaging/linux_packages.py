"""Wraps a frozen folder as a .tar.gz and, where dpkg-deb exists, as a .deb."""

import platform
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from string import Template

RECIPES = Path(__file__).resolve().parent / "linux"
ROOT = RECIPES.parents[1]
DESKTOP_FILES = {
    "share/applications/tachoscope.desktop": RECIPES / "tachoscope.desktop",
    "share/mime/packages/tachoscope.xml": RECIPES / "tachoscope.xml",
    "share/icons/hicolor/scalable/apps/tachoscope.svg": ROOT / "resources" / "icons" / "tachoscope.svg",
}


def make_linux_packages(frozen: Path, version: str, output: Path) -> list[Path]:
    packages = [_make_archive(frozen, version, output)]
    if shutil.which("dpkg-deb"):
        packages.append(_make_deb(frozen, version, output))
    return packages


def _make_archive(frozen: Path, version: str, output: Path) -> Path:
    target = output / f"tachoscope-{version}-linux-{platform.machine()}.tar.gz"
    contents = {"": frozen, "desktop-integration": RECIPES / "desktop-integration", **DESKTOP_FILES}
    contents |= {name: frozen / "_internal" / name for name in ("LICENSE", "THIRD-PARTY-NOTICES.txt")}
    with tarfile.open(target, "w:gz", compresslevel=6) as archive:
        for name, source in contents.items():
            archive.add(source, Path("tachoscope", name), filter=_without_owner)
    return target


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def _make_deb(frozen: Path, version: str, output: Path) -> Path:
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    target = output / f"tachoscope_{version}_{architecture}.deb"
    with tempfile.TemporaryDirectory(dir=frozen.parent) as folder:
        tree = Path(folder, "tree")
        shutil.copytree(frozen, tree / "opt/tachoscope", symlinks=True)
        for name, source in {**DESKTOP_FILES, "share/doc/tachoscope/copyright": ROOT / "LICENSE"}.items():
            shutil.copyfile(source, _with_folder(tree / "usr" / name))
        _with_folder(tree / "usr/bin/tachoscope").symlink_to("/opt/tachoscope/tachoscope")
        control = Template((RECIPES / "control").read_text(encoding="utf-8")).substitute(
            version=version,
            architecture=architecture,
            glibc=platform.libc_ver()[1],
            size_kib=sum(file.lstat().st_size for file in tree.rglob("*")) // 1024,
        )
        _with_folder(tree / "DEBIAN/control").write_text(control, encoding="utf-8")
        subprocess.run(["chmod", "-R", "u=rwX,go=rX", str(tree)], check=True)  # whatever the builder's umask
        subprocess.run(["dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "-b", str(tree), str(target)], check=True)
    return target


def _with_folder(file: Path) -> Path:
    file.parent.mkdir(parents=True, exist_ok=True)
    return file
