"""The page's views: each one's label, and what draws it."""

from dashboard.pages.exertion.views import athlete, groups, models, squad

VIEWS = {
    "squad": ("Squad", squad.show),
    "athlete": ("One athlete", athlete.show),
    "groups": ("Who responds alike", groups.show),
    "models": ("Models", models.show),
}
