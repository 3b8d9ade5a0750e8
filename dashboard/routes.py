"""What the server answers besides pages: health, uploads and downloads."""

import io
from importlib.resources import files

from flask import Flask, Response, abort, jsonify, request, send_file

from analyses.datasets.catalogue import CATALOGUE
from analyses.wording import printable
from analyses.workspace import Workspace
from dashboard.pages.review.report import review_report
from data.errors import InputError

_NO_STORAGE = 507


def register(server: Flask, workspace: Workspace) -> None:
    @server.get("/healthz")
    def health() -> Response:
        return jsonify(status="ok")

    # Uploads use PUT, which a page on another site cannot send without this server's consent.
    @server.put("/uploads")
    def open_batch() -> Response:
        return jsonify(batch=workspace.uploads.open_batch())

    @server.put("/uploads/<batch>/<int(max=99999999):number>")
    def receive_file(batch: str, number: int) -> tuple[Response, int]:
        name = request.args.get("name") or f"file {number + 1}"
        try:
            workspace.uploads.receive(batch, number, name, request.stream)
        except InputError as error:
            return jsonify(error=str(error)), 404
        except OSError as error:
            return jsonify(error=f"it could not be saved ({error.strerror})"), _NO_STORAGE
        return jsonify(received=name), 201

    @server.get("/sessions/<int(max=999999999999999):session_id>/original")
    def original(session_id: int) -> Response:
        session = workspace.store.sessions.get(session_id)
        if session is None or not (path := workspace.store.sessions.original(session)).exists():
            abort(404)
        name = printable(session.file_name)
        return send_file(path, "application/octet-stream", as_attachment=True, download_name=name)

    @server.get("/tables/<int(max=999999999999999):dataset_id>/original")
    def original_table(dataset_id: int) -> Response:
        dataset = workspace.store.datasets.get(dataset_id)
        if dataset is None:
            abort(404)
        content = io.BytesIO(workspace.store.datasets.original(dataset))
        name = printable(dataset.file_name)
        return send_file(
            content, "application/octet-stream", as_attachment=True, download_name=name
        )

    @server.get("/reviews/<int(max=999999999999999):review_id>/report")
    def report(review_id: int) -> Response:
        review = workspace.store.reviews.get(review_id)
        if review is None:
            abort(404)
        content = io.BytesIO(review_report(workspace, review).encode())
        name = f"review-{review.day}.html"
        return send_file(content, "text/html", as_attachment=True, download_name=name)

    @server.get("/templates/<name>.csv")
    def template(name: str) -> Response:
        if name not in ("ride", *CATALOGUE):
            abort(404)
        content = io.BytesIO(files("data").joinpath(f"templates/{name}.csv").read_bytes())
        return send_file(content, "text/csv", as_attachment=True, download_name=f"{name}.csv")
