"""The tabs of an athlete's page."""


def setting(name: object) -> dict[str, object]:
    """The id of the control for that setting in the address."""
    return {"athlete": name}
