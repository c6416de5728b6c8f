from parkgeo.settings.groups import Group, setting
from parkgeo.settings.notation import Paths


class Records(Group):
    records: Paths = setting((), "Records of stays, payments, tickets or counts", basic=True)
    """Stays, overstays, transactions, citations or counts: a file or a folder. Repeatable."""
