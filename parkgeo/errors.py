"""Errors meant for the user. Each message names the cause and the cure."""


class ParkgeoError(Exception):
    """A failure that parkgeo can explain."""


class InputError(ParkgeoError, ValueError):
    """A file or setting cannot be used as it is."""


class InfeasibleError(InputError):
    """No plan was found within the limits that were set."""


class ServiceError(ParkgeoError):
    """An OpenStreetMap service gave no usable answer."""
