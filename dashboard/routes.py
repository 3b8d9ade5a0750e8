"""What the server answers besides pages: health, uploads and downloads."""

import io
import tempfile
from importlib.resources import files

from flask import Flask, Response, abort, jsonify, request, send_file

from analyses.catalogue import TABLE_ANALYSES
from analyses.personal_data.exporting import export_athlete
from analyses.runtime.workspace import Workspace
from analyses.text.wording import printable
from dashboard.access.guard import refusal
from dashboard.pages.review.report import review_report
from data.errors import InputError
from data.limits import MAX_ARCHIVE_BYTES, MAX_MESSAGE_BYTES
from data.store.access import Forbidden

_NO_STORAGE = 507


def register(server: Flask, workspace: Workspace) -> None:
    server.config["MAX_CONTENT_LENGTH"] = MAX_MESSAGE_BYTES

    @server.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return refusal(str(error), 403 if isinstance(error, Forbidden) else 400)

    @server.get("/healthz")
    def health() -> Response:
        return jsonify(status="ok")

    @server.put("/uploads")
    def open_batch() -> tuple[Response, int]:
        try:
            return jsonify(batch=workspace.uploads.open_batch()), 200
        except OSError as error:
            return _not_saved(error)

    @server.put("/uploads/<batch>/<int(max=99999999):number>")
    def receive_file(batch: str, number: int) -> tuple[Response, int]:
        name = request.args.get("name") or f"file {number + 1}"
        request.max_content_length = MAX_ARCHIVE_BYTES
        try:
            workspace.uploads.receive(batch, number, name, request.stream)
        except InputError as error:
            return jsonify(error=str(error)), 404
        except OSError as error:
            return _not_saved(error)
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

    @server.get("/athletes/<int(max=999999999999999):athlete_id>/export")
    def export(athlete_id: int) -> Response:
        athlete = workspace.store.athletes.get(athlete_id)
        if athlete is None:
            abort(404)
        archive = tempfile.TemporaryFile(dir=workspace.store.home)  # noqa: SIM115  sending closes it
        export_athlete(workspace.store, athlete, archive)
        archive.seek(0)
        name = f"formcurve-athlete-{athlete.id}.zip"
        return send_file(archive, "application/zip", as_attachment=True, download_name=name)

    @server.get("/templates/<name>.csv")
    def template(name: str) -> Response:
        if name not in ("ride", *TABLE_ANALYSES):
            abort(404)
        content = io.BytesIO(files("data").joinpath(f"templates/{name}.csv").read_bytes())
        return send_file(content, "text/csv", as_attachment=True, download_name=f"{name}.csv")


def _not_saved(error: OSError) -> tuple[Response, int]:
    return jsonify(error=f"it could not be saved ({error.strerror})"), _NO_STORAGE
