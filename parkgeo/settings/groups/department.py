from parkgeo.settings.groups import Group, setting
from parkgeo.settings.notation import Share


class Department(Group):
    present_officers: int | None = setting(
        None, "Officers out on a usual day", basic=True, ge=1, le=5000
    )
    """Officers out in the shift today. The plan is for the same staff."""
    present_staff: float | None = setting(
        None, "Or for a week, full-time equivalents today", ge=0.5, le=5000
    )
    """With --week, the full-time equivalents employed today."""
    present_tickets: int | None = setting(
        None, "Meter tickets that they write in a year", basic=True, ge=1, le=100_000_000
    )
    """Meter tickets written in a year, from which violations are worked out."""
    present_fine: float | None = setting(None, "Today's fine, beside a new one", gt=0, le=1e9)
    """Today's fine, where --fine is a proposal. Default: the log's, or the plan's own."""
    present_price: float | None = setting(None, "Today's price, beside a new one", gt=0, le=1e9)
    """Today's price an hour, where --price is a proposal. Default: the plan's own."""
    meter_time: Share = setting(1.0, "Share of officers' time spent on meters", ge=0.05, le=1)
    """The share of officers' time spent on meters. The rest is left free for other duties."""
    ticket_share: Share = setting(1.0, "Share of violations found that get a ticket", ge=0.01, le=1)
    """The share of the violations that officers find which get a ticket."""
    exempt_share: Share = setting(0.0, "Share of parked cars that need not pay", ge=0, le=0.9)
    """The share of parked cars that need not pay, such as those with a disabled placard."""
    collection_rate: Share = setting(1.0, "Share of fines that are paid", ge=0, le=1)
    """The share of fines that are paid. Cities report 72% to 80%."""
    benefits: Share = setting(0.0, "Benefits, as a share of the wage", ge=0, le=3)
    """Benefits and overhead, as a share of --wage that is added to it."""
