"""Puts the compiled page and worker together with www/, as a site and as one file.

usage: pack.py BINDINGS SITE [--release FOLDER]
"""

from __future__ import annotations

import argparse
import base64
import gzip
import hashlib
import json
import shutil
import zipfile
from pathlib import Path
from string import Template

ROOT = Path(__file__).resolve().parent.parent
WWW = ROOT / "www"
STYLES = ["base.css", "review.css", "sidebar.css", "spikes.css", "artifacts.css", "sheets.css", "lab.css"]
# The browser asks for these by name.
FIXED = ["manifest.json", "icon-192.png", "icon-512.png", "icon-maskable.png"]
LICENCES = ["LICENSE-MIT", "LICENSE-APACHE"]
POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'; "


def text_of(name: str) -> str:
    return (WWW / name).read_text("utf-8")


def base64_of(content: bytes) -> str:
    return base64.b64encode(content).decode()


def integrity(content: bytes) -> str:
    return "sha256-" + base64_of(hashlib.sha256(content).digest())


def short_hash(*contents: bytes) -> str:
    return hashlib.sha256(b"".join(contents)).hexdigest()[:12]


def named_by_content(name: str, content: bytes) -> str:
    """So that no cache can give a page a part of another build."""
    return name.replace(".", f"-{short_hash(content)}.")


def icon() -> str:
    return "data:image/svg+xml;base64," + base64_of((WWW / "icon.svg").read_bytes())


class App:
    def __init__(self, bindings: Path) -> None:
        self.page_bindings = (bindings / "page.js").read_text("utf-8")
        self.check = text_of("check.js")
        self.style = "".join(map(text_of, STYLES)).replace("icon.svg", icon())
        worker_start = text_of("discard.js") + text_of("worker-start.js")
        self.parts = {
            "page.wasm": (bindings / "page_bg.wasm").read_bytes(),
            "worker.wasm": (bindings / "worker_bg.wasm").read_bytes(),
            "worker.js": (bindings / "worker.js").read_bytes() + worker_start.encode(),
        }
        sources = [path.read_bytes() for path in sorted(WWW.iterdir()) if path.is_file()]
        self.id = short_hash(*self.parts.values(), *sources, Path(__file__).read_bytes())

    def script(self, parts: dict[str, str]) -> str:
        build = json.dumps({"id": self.id, "isSite": bool(parts), "parts": parts})
        bindings = f"const pageBindings = (() => {{\n{self.page_bindings}\nreturn wasm_bindgen;\n}})();"
        return f"(() => {{\nconst BUILD = {build};\n{bindings}\n{text_of('discard.js')}{text_of('shell.js')}}})();\n"

    def site(self) -> dict[str, bytes]:
        # The worker is most of the site, and many hosts compress nothing. Some would unpack a name that ends in .gz.
        parts = dict(self.parts)
        parts["worker.wasmz"] = gzip.compress(parts.pop("worker.wasm"), mtime=0)
        names = {name: named_by_content(name, content) for name, content in parts.items()}
        texts = {"app.js": self.script(names), "check.js": self.check, "app.css": self.style}
        contents = {**parts, **{name: text.encode() for name, text in texts.items()}}
        names = {name: named_by_content(name, content) for name, content in contents.items()}
        files = {names[name]: content for name, content in contents.items()}
        checks = {name: integrity(content) for name, content in files.items()}
        files["index.html"] = page(
            "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; connect-src 'self'; style-src 'self'; "
            "img-src 'self' blob: data:; manifest-src 'self'",
            [
                '<link rel="manifest" href="manifest.json" />',
                '<link rel="apple-touch-icon" href="icon-maskable.png" />',
                f'<link rel="stylesheet" href="{names["app.css"]}" />',
            ],
            [f'<script src="{names[name]}"></script>' for name in ["check.js", "app.js"]],
        )
        files.update({name: (WWW / name).read_bytes() for name in FIXED})
        release = {"id": self.id, "script": names["app.js"], "files": {name: checks.get(name, "") for name in files}}
        files["sw.js"] = f"const RELEASE = {json.dumps(release)};\n{text_of('sw.js')}".encode()
        return {**files, **{name: (ROOT / name).read_bytes() for name in LICENCES}}

    def single_file(self) -> bytes:
        scripts = [self.check, self.script({})]
        allowed = " ".join(f"'{integrity(script.encode())}'" for script in scripts)
        packed = {name: base64_of(gzip.compress(content, mtime=0)) for name, content in self.parts.items()}
        return page(
            f"script-src {allowed} 'wasm-unsafe-eval'; worker-src blob:; "
            f"style-src '{integrity(self.style.encode())}'; img-src blob: data:",
            [f"<style>{self.style}</style>"],
            [f'<script type="text/plain" id="part-{name}">{text}</script>' for name, text in packed.items()]
            + [f"<script>{script}</script>" for script in scripts],
        )


def page(policy: str, head: list[str], body: list[str]) -> bytes:
    fields = {"policy": POLICY + policy, "icon": icon(), "head": "\n    ".join(head), "body": "\n    ".join(body)}
    return Template(text_of("index.html")).substitute(fields).encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bindings", type=Path)
    parser.add_argument("site", type=Path)
    parser.add_argument("--release", type=Path)
    arguments = parser.parse_args()
    app = App(arguments.bindings)
    site = app.site()
    if (arguments.site / "index.html").exists():
        shutil.rmtree(arguments.site)
    arguments.site.mkdir(parents=True, exist_ok=True)
    for name, content in site.items():
        (arguments.site / name).write_bytes(content)
    if arguments.release:
        arguments.release.mkdir(parents=True, exist_ok=True)
        (arguments.release / "afterwave.html").write_bytes(app.single_file())
        with zipfile.ZipFile(arguments.release / "afterwave-site.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name in site:
                archive.write(arguments.site / name, name)


if __name__ == "__main__":
    main()
