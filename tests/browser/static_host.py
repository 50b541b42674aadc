"""A widget as the book shows it: its HTML and the host script on a page, with no kernel."""

import ast
import contextlib
import functools
import http.server
import threading

PAGE = """<!doctype html>
<html lang="en" data-theme="{theme}" style="color-scheme: {theme}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Widget</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="static/widget.css">
<script defer src="static/host.js"></script>
</head>
<body style="margin: 16px; font-family: sans-serif"><main>{widget}</main></body>
</html>
"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@contextlib.contextmanager
def serve(folder):
    """Serve a folder on loopback, and yield its address."""
    handler = functools.partial(QuietHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def evaluate(code, namespace):
    """Run statements as a notebook cell does, and return the value of a final expression."""
    body = ast.parse(code).body
    last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
    exec(compile(ast.Module(body, []), "<cell>", "exec"), namespace)
    return eval(compile(ast.Expression(last.value), "<cell>", "eval"), namespace) if last else None


def page_for(widget, theme):
    """A minimal page around the HTML that a widget displays, or each widget in a box."""
    bundles = [each._repr_mimebundle_() for each in getattr(widget, "children", [widget])]
    outputs = [bundle[0] if isinstance(bundle, tuple) else bundle for bundle in bundles]
    return PAGE.format(theme=theme, widget="".join(data["text/html"] for data in outputs))
