"""Does what a reader does with a page: types its examples, in order, in one folder."""

import contextlib
import io
import json
import os
import re
import shlex
import subprocess

from support import CLI, ROOT

ADDRESS = re.compile(r"(?:localhost|127\.0\.0\.1):(\d+)")
#: What would reach beyond this machine, or rebuild the checkout under the other suites.
OUTSIDE = re.compile(r"\w://(?!localhost:|127\.0\.0\.1:)|\b(?:npm|npx|pip|docker|kubectl|apt-get|git) ")
DEFAULT_PORT = "8080"


class Reader(contextlib.ExitStack):
    """Each port that the page names stands for a free one, which its service has reported as its own."""

    def __init__(self, folder, tools, demo):
        super().__init__()
        self.folder, self.tools, self.demo = folder, tools, demo
        self.addresses, self.names = {}, {}
        (tools / "irfserve").write_text(f'#!/bin/sh\nexec {shlex.join(CLI)} "$@"\n')
        (tools / "irfserve").chmod(0o755)
        (tools / ".curlrc").write_text("fail\nsilent\nshow-error\nnoproxy = *\n")
        (folder / "node_modules").mkdir()
        (folder / "node_modules/irfserve").symlink_to(ROOT)
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("IRFSERVE_")}
        self.env |= {"PATH": f"{tools}:{os.environ['PATH']}", "CURL_HOME": str(tools)}

    def run(self, block):
        """Returns what the block prints."""
        runners = {"sh": self.shell, "python": self.python, "js": self.javascript}
        assert block.language in runners, f"nothing runs a block of {block.language}"
        assert not (found := OUTSIDE.search(block.code)), f"a block with {found[0]!r} needs <!-- not run: REASON -->"
        return runners[block.language](block.code)

    def shell(self, code):
        commands = code.replace("\\\n", " ").splitlines()
        return "".join(self._command(command) for command in commands if command.strip())

    def python(self, code):
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(self._with_addresses(code), self.names)
        return printed.getvalue()

    def javascript(self, code):
        (self.folder / "example.mjs").write_text(self._with_addresses(code))
        return self._bash("node example.mjs")

    def _address(self, port):
        """A page that has started no service means the one of `npm start`."""
        if port == DEFAULT_PORT:
            self.addresses.setdefault(port, self.demo.url.removeprefix("http://"))
        assert port in self.addresses, f"the page has started nothing on port {port}"
        return self.addresses[port]

    def _with_addresses(self, code):
        return ADDRESS.sub(lambda found: self._address(found[1]), code)

    def _command(self, command):
        if command.startswith("irfserve serve"):
            return self._serve(command)
        if "irfserve push" in command and "--to" not in command:
            command = command.replace("irfserve push", f"irfserve push --to http://localhost:{DEFAULT_PORT}")
        if name := re.match(r"export (\w+)=", command):
            self.env[name[1]] = self._bash(f'{command}\nprintf %s "${name[1]}"')
            return ""
        return self._bash(self._with_addresses(command))

    def _bash(self, command):
        done = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", command], cwd=self.folder, env=self.env, capture_output=True, check=False
        )
        assert done.returncode == 0, f"{command}\n{done.stderr.decode(errors='replace')}"
        return done.stdout.decode(errors="replace")

    def _serve(self, command):
        words = [word for word in shlex.split(command, comments=True)[1:] if word != "&"]
        port = words[words.index("--port") + 1] if "--port" in words else DEFAULT_PORT
        assert port not in self.addresses, f"{command}: an earlier example has port {port}"
        words += ["--host", "127.0.0.1", "--port", "0", "--log-level", "silent"]
        process = subprocess.Popen([*CLI, *words], cwd=self.folder, env=self.env, stderr=subprocess.PIPE, text=True)
        self.enter_context(process)
        self.callback(process.terminate)
        banner = ""
        while not (found := re.search(r"http://(\S+)/docs", banner)):
            banner += (line := process.stderr.readline())
            assert line, f"{command}\n{banner}"
        self.addresses[port] = found[1]
        # A service also starts with grids or data stores that it cannot read.
        for listing in ["grids", "data-stores"]:
            entries = json.loads(self._bash(f"curl {found[1]}/v1/{listing}"))[listing.replace("-", "_")]
            assert not [entry for entry in entries if entry["status"] == "error"]
        return ""
