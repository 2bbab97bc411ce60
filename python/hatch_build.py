"""Puts the Go command into a wheel, and its sources into a source archive."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

COMMAND = "./cmd/scsolve"
CARRIED = "go"  # where a source archive holds the Go module


class GoHook(BuildHookInterface):  # type: ignore[type-arg]
    _stage: Path | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        carried = Path(self.root, CARRIED)
        self._module = carried if carried.is_dir() else Path(self.root).parent
        if not (self._module / "go.mod").is_file():
            raise RuntimeError("scsolve builds in a whole clone or from its source archive, and here its Go module is missing")
        if self.target_name == "sdist":
            for path in self._sources():
                build_data["force_include"][str(path)] = f"{CARRIED}/{path.relative_to(self._module).as_posix()}"
            return

        if version == "editable":
            out = Path(self.root, "src", "scsolve", "bin")
        else:
            out = self._stage = Path(tempfile.mkdtemp())
            build_data["force_include"][str(out)] = "scsolve/bin"
        flags = f"-s -w -X main.version=v{self.metadata.version}"
        self._go("build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", f"{out}{os.sep}", COMMAND)
        (out / "NOTICES").write_text(self._notices(), encoding="utf-8")
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._stage is not None:
            shutil.rmtree(self._stage)

    def _go(self, *args: str) -> list[str]:
        go = shutil.which("go")
        if go is None:
            raise RuntimeError("building scsolve needs Go, and there is no `go` on the PATH; a built wheel needs none")
        # The wheel is tagged for this machine, so the environment may not pick another.
        env = os.environ | {"CGO_ENABLED": "0", "GOOS": "", "GOARCH": ""}
        done = subprocess.run([go, *args], cwd=self._module, env=env, check=True, stdout=subprocess.PIPE, encoding="utf-8")
        return [line for line in done.stdout.splitlines() if line]

    def _sources(self) -> set[Path]:
        """The module's files that the command is built from, on any platform."""
        each = "".join(
            f"{{{{range .{kind}}}}}{{{{$.Dir}}}}/{{{{.}}}}\n{{{{end}}}}"
            for kind in ("GoFiles", "IgnoredGoFiles", "SFiles", "HFiles", "IgnoredOtherFiles", "EmbedFiles")
        )
        files = self._go("list", "-deps", "-f", "{{if and .Module .Module.Main}}" + each + "{{end}}", COMMAND)
        return {Path(file) for file in files} | {self._module / name for name in ("go.mod", "go.sum", "LICENSE")}

    def _notices(self) -> str:
        """The licences of everything that is linked into the command."""
        modules = self._go("list", "-deps", "-f", "{{with .Module}}{{.Path}} {{.Dir}}{{end}}", COMMAND)
        folders = {name: Path(folder) for name, _, folder in (line.partition(" ") for line in sorted(modules))}
        folders["Go"] = Path(self._go("env", "GOROOT")[0])
        if image := folders.get("golang.org/x/image"):
            folders["Go fonts"] = image / "font" / "gofont" / "ttfs"
        notices = []
        for name, folder in folders.items():
            found = [folder / file for file in ("LICENSE", "COPYING", "README") if (folder / file).is_file()]
            notices += [f"==== {name} ====\n\n{file.read_text(encoding='utf-8')}\n" for file in found[:1]]
        return "".join(notices)
