"""A stand-in for PhysioNet on 127.0.0.1."""

import os
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock


@contextmanager
def serving(folder, requests=None, faults=None):
    """Serves `folder` and yields the base address.

    The layout is `folder/DATABASE/VERSION/`, such as `folder/mitdb/1.0.0/100.hea`. Beside the records may lie
    `RECORDS` (one name a line; needed only to list them) and `ANNOTATORS` (one extension a line; without it, atr, ecg
    and qrs are asked for). A file named `RESTRICTED` there makes every file of the database answer 403.

    Each path asked for is appended to the list `requests`. `faults` maps a file's name to a status code, to "cut"
    (half of it is sent), "stall" (no answer comes) or "page" (a web page comes instead).
    """
    closing = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if requests is not None:
                requests.append(self.path)
            area, *parts = self.path.strip("/").split("/")
            path, fault = folder.joinpath(*parts), (faults or {}).get(parts[-1] if parts else "")
            if fault == "stall":
                closing.wait()
            elif fault == "page":
                self.answer(200, b"<html>Sign in to this network</html>", "text/html")
            elif isinstance(fault, int):
                self.answer(fault)
            elif ".." in parts or not path.exists():
                self.answer(404)
            elif area == "content":
                version = max(each.name for each in path.iterdir())
                self.answer(200, f"<p>Published: May 1, 2020. Version: {version}</p>".encode(), "text/html")
            elif folder.joinpath(*parts[:2], "RESTRICTED").exists():
                self.answer(403)
            else:
                self.answer(200, path.read_bytes(), cut=fault == "cut")

        def answer(self, status, body=b"", content_type="application/octet-stream", cut=False):
            self.send_response(status)
            self.send_header("Content-Type", content_type)
            self.send_header("Content-Length", str(len(body)))
            try:
                self.end_headers()
                self.wfile.write(body[: len(body) // 2] if cut else body)
            except ConnectionError:
                pass  # the client cancelled

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server, mock.patch.dict(os.environ, no_proxy="127.0.0.1"):
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            closing.set()
            server.shutdown()
            thread.join()
