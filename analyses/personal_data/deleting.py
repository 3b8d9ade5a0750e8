"""Delete an athlete whole."""

from analyses.datasets.drafts import delete_dataset
from analyses.datasets.reading import load
from analyses.personal_data.shared_tables import as_csv, linked_tables, split
from analyses.workspace import Workspace
from data.errors import InputError
from data.store.access import require_coach


def delete_athlete(workspace: Workspace, athlete_id: int) -> None:
    """With their sessions, originals, notes, reviews, tables, account, uploads and cached fits.

    A table that they share loses their rows, and its original becomes a CSV of the others'.
    """
    require_coach()
    store, cache = workspace.store, workspace.cache
    athlete = store.athletes.get(athlete_id)
    if athlete is None:
        return
    shared = {t: split(store, t, people) for t, people in linked_tables(store, athlete_id).items()}
    for table, parts in shared.items():
        if parts is None:
            raise InputError(
                f"Nothing was deleted: the rows of {athlete.name} cannot be taken out of "
                f"“{table.name}”. Delete that table first, or unlink them to keep it as it is."
            )
    cache.forget_athlete(athlete_id)  # now too, so that a cache out of reach stops the deletion
    for table in store.datasets.all():
        parts = shared.get(table)
        if parts and parts.rest is not None:
            store.datasets.rewrite(table.id, as_csv(parts.rest.cells), parts.rest, parts.layout)
            cache.forget_dataset(table.id)
        elif parts or table.owner_id == athlete_id:
            delete_dataset(workspace, table.id)
    store.athletes.delete(athlete_id)
    load.cache_clear()
    cache.forget_athlete(athlete_id)
    workspace.uploads.discard_from(athlete_id)
    if not athlete.simulated:
        workspace.jobs.forget_ended()
