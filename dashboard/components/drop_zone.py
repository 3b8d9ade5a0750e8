"""The place to drop files. ``assets/upload.js`` brings it to life; a page can have one."""

from dash import dcc, html

from dashboard.components.text import Component, hint, icon


def drop_zone(store: str, lead: str, formats: str, max_bytes: int) -> Component:
    """A place to drop files.

    When the files have arrived, the ``upload_store`` named ``store`` gets ``{batch, unsent}``.
    ``workspace.uploads.files(batch)`` lists them, and ``unsent`` holds [name, reason] pairs.
    """
    return html.Div(
        [
            icon("upload"),
            html.P(lead, className="lead"),
            hint(formats),
            html.Button("Choose files", type="button", className="button primary"),
            html.Progress(max=1, hidden=True, title="Upload progress"),
            html.P(role="status"),
        ],
        id="drop-zone",
        **{"data-max-bytes": max_bytes, "data-store": store},
    )


def upload_store(name: str) -> Component:
    """The store that tells of an upload.

    When its page is drawn afresh it fires with None. Without ``data`` it would resend.
    """
    return dcc.Store(id=name, data=None)
