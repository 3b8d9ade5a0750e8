"""The server behind ``formcurve serve``."""

import logging
import re
from copy import copy
from typing import Any

import waitress
from flask import Flask
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer

from analyses.imports.uploads import Uploads
from data.limits import MAX_ARCHIVE_BYTES, MAX_MESSAGE_BYTES

_THREADS = 8
_FILE_IN_BATCH = re.compile(r"/uploads/([^/]+)/\d+")


def listen(application: Flask, uploads: Uploads, host: str, port: int) -> Any:
    """A server to ``run()``.

    Waitress stores a whole body before the application can look at the login. So only a file for an
    open batch, whose secret name took a login to get, may be large.
    """

    class Request(HTTPRequestParser):
        adj: Any

        def parse_header(self, header_plus: bytes) -> None:
            super().parse_header(header_plus)
            upload = _FILE_IN_BATCH.fullmatch(self.path)
            if upload and uploads.is_open(upload[1]):
                self.adj = copy(self.adj)
                self.adj.max_request_body_size = MAX_ARCHIVE_BYTES + 1

    class Channel(HTTPChannel):
        parser_class = Request

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load is a burst
    sockets: dict[int, Any] = {}
    server = waitress.create_server(
        application,
        sockets,
        host=host,
        port=port,
        threads=_THREADS,
        max_request_body_size=MAX_MESSAGE_BYTES + 1,
        clear_untrusted_proxy_headers=False,  # the guard decides what they are worth
    )
    for listener in sockets.values():  # a host name may stand for several addresses
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = Channel
    return server
