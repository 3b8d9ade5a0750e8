"""What surrounds every page: the theme, the menu and the router's stores."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.components.pinning import dialogue
from dashboard.components.text import icon
from dashboard.navigation import Page

_THEME = {
    "primaryColor": "blue",
    "primaryShade": {"light": 9, "dark": 8},
    "defaultRadius": "md",
    "fontFamily": "var(--font)",
}


def shell(pages: Sequence[Page]) -> dmc.MantineProvider:
    header = html.Header(
        [
            html.A(
                [html.Img(src="/assets/icons/logo.svg", alt=""), "Formcurve"],
                href="/",
                className="brand",
            ),
            html.Nav([html.A(page.title, href=page.path) for page in pages if page.in_menu]),
            dmc.ColorSchemeToggle(
                id="theme",
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                variant="default",
                size="lg",
                **{"aria-label": "Switch between light and dark"},
            ),
        ],
        className="masthead",
    )
    stores = [dcc.Store(id=name) for name in ("address", "redirect", "page-title")]
    return dmc.MantineProvider(
        [header, html.Main(id="page"), *stores, *dialogue()],
        theme=_THEME,
        defaultColorScheme="auto",
    )
