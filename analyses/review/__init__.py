"""Reviews: an athlete’s findings, pinned charts, and keeping other names out of them."""
