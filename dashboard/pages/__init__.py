"""Every page, in the order of the menu. Each folder holds a page's layout and callbacks."""

from dashboard.navigation import Page
from dashboard.pages.athlete import callbacks as athlete_callbacks
from dashboard.pages.athlete import layout as athlete
from dashboard.pages.bin import callbacks as bin_callbacks
from dashboard.pages.bin import layout as bin_page
from dashboard.pages.dataset import callbacks as dataset_callbacks
from dashboard.pages.dataset import layout as dataset
from dashboard.pages.exertion import callbacks as exertion_callbacks
from dashboard.pages.exertion import layout as exertion
from dashboard.pages.importing import callbacks as importing_callbacks
from dashboard.pages.importing import layout as importing
from dashboard.pages.movement import callbacks as movement_callbacks
from dashboard.pages.movement import layout as movement
from dashboard.pages.overlay import callbacks as overlay_callbacks
from dashboard.pages.overlay import layout as overlay
from dashboard.pages.power import callbacks as power_callbacks
from dashboard.pages.power import layout as power
from dashboard.pages.race import callbacks as race_callbacks
from dashboard.pages.race import layout as race
from dashboard.pages.review import callbacks as review_callbacks
from dashboard.pages.review import layout as review
from dashboard.pages.session import callbacks as session_callbacks
from dashboard.pages.session import layout as session
from dashboard.pages.settings import callbacks as settings_callbacks
from dashboard.pages.settings import layout as settings
from dashboard.pages.squad import callbacks as squad_callbacks
from dashboard.pages.squad import layout as squad

PAGES = (
    Page("/", "Squad", squad.layout, squad_callbacks.register, in_menu=True),
    Page("/power", "Power zones", power.layout, power_callbacks.register, in_menu=True),
    Page("/race", "Race pacing", race.layout, race_callbacks.register, in_menu=True),
    Page("/movement", "Movement", movement.layout, movement_callbacks.register, in_menu=True),
    Page("/exertion", "Exertion", exertion.layout, exertion_callbacks.register, in_menu=True),
    Page("/reviews", "Reviews", review.list_layout, in_menu=True),
    Page("/import", "Import", importing.layout, importing_callbacks.register, in_menu=True),
    Page("/settings", "Settings", settings.layout, settings_callbacks.register, in_menu=True),
    Page("/reviews/<id>", "Review", review.layout, review_callbacks.register),
    Page("/bin", "Bin", bin_page.layout, bin_callbacks.register),
    Page("/overlay", "Overlay", overlay.layout, overlay_callbacks.register),
    Page("/athletes/<id>", "Athlete", athlete.layout, athlete_callbacks.register),
    Page("/sessions/<id>", "Session", session.layout, session_callbacks.register),
    Page("/tables/new", "Upload a table", dataset.new_layout, dataset_callbacks.register),
    Page("/tables/<id>", "Columns and links", dataset.stored_layout),
)
