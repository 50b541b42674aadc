"""A real JupyterLab on loopback, with one notebook and one kernel that the tests share."""

import ast
import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import time

import nbformat

NOTEBOOK = "test.ipynb"
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}
PANEL = "window.jupyterapp?.shell.currentWidget"
READY = f"() => {PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
RUN_CELL = f"""async code => {{
  const notebook = {PANEL}.content;
  notebook.activeCellIndex = 0;
  const cell = notebook.widgets[0];
  cell.model.sharedModel.setSource(code);
  cell.inputHidden = true;
  await jupyterapp.commands.execute('notebook:run-cell');
  return cell.model.outputs.toJSON().filter(output => output.output_type === 'error');
}}"""
EXECUTE = f"""async ([code, value]) => {{
  const request = {{code, store_history: false, user_expressions: {{value}}}};
  const reply = await {PANEL}.sessionContext.session.kernel.requestExecute(request).done;
  return reply.content.user_expressions?.value ?? reply.content;
}}"""
AS_JSON = "__import__('json').dumps(({}), default=lambda array: array.tolist())"
RESET = "__import__('ipywidgets').Widget.close_all(); get_ipython().run_line_magic('reset', '-f')"


@contextlib.contextmanager
def server(folder):
    """Start JupyterLab with all its state inside `folder`, and yield the notebook's address."""
    work = folder / "work"
    work.mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, work / NOTEBOOK)
    for plugin, values in SETTINGS.items():
        path = folder / "config/lab/user-settings/@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    environment = os.environ | {
        "JUPYTER_CONFIG_DIR": str(folder / "config"),
        "JUPYTER_DATA_DIR": str(folder / "data"),
        "JUPYTER_RUNTIME_DIR": str(folder / "runtime"),
        "IPYTHONDIR": str(folder / "ipython"),
        "JUPYTER_TOKEN": token,
    }
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", f"--port={port}"),
        "--ServerApp.port_retries=0",
        "--ServerApp.allow_root=True",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    log = folder / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=work, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while "is running at" not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/doc/tree/{NOTEBOOK}?token={token}"
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()


def _raise(error):
    raise RuntimeError(f"The kernel raised {error.get('ename')}: {error.get('evalue')}")


class Notebook:
    """The shared notebook, open in one browser page."""

    def __init__(self, page, url):
        self.page = page
        self._device = page.context.new_cdp_session(page)
        page.goto(url, timeout=120_000)
        page.wait_for_function(READY, timeout=120_000)
        page.evaluate("() => jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")
        page.locator("#jupyterlab-splash").wait_for(state="detached")

    def set_touch(self, enabled):
        self._device.send("Emulation.setTouchEmulationEnabled", {"enabled": enabled})

    def set_theme(self, theme):
        name = f"JupyterLab {theme.title()}"
        if self.page.locator("body").get_attribute("data-jp-theme-name") != name:
            self.page.evaluate(
                "theme => jupyterapp.commands.execute('apputils:change-theme', {theme})", name
            )
            self.page.locator(f'body[data-jp-theme-name="{name}"]').wait_for(state="attached")
            self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def run_cell(self, code):
        for error in self.page.evaluate(RUN_CELL, code):
            _raise(error)

    def evaluate(self, code):
        """Run statements in the kernel, and return a final expression's value as JSON data."""
        body = ast.parse(code).body
        last = ast.unparse(body.pop()) if body and isinstance(body[-1], ast.Expr) else "None"
        statements = "\n".join(map(ast.unparse, body))
        reply = self.page.evaluate(EXECUTE, [statements, AS_JSON.format(last)])
        if reply["status"] != "ok":
            _raise(reply)
        return json.loads(ast.literal_eval(reply["data"]["text/plain"]))

    def reset(self):
        """Leave no output, widget or variable for the next test."""
        self.page.evaluate("() => jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
        self.evaluate(RESET)
