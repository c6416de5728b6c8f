"""The tools in the Processing Toolbox."""

from .blocks import FindBlocks
from .calibrate import Calibrate
from .compare import Compare
from .count import CountSheet
from .cover import Cover
from .estimate import Estimate
from .evaluate import Evaluate
from .inspect import CheckMeters
from .plan import PlanPatrols
from .set_up import SetUp
from .simulate import Simulate
from .sweep import Sweep

TOOLS = (
    PlanPatrols,
    Cover,
    Compare,
    CheckMeters,
    Calibrate,
    CountSheet,
    FindBlocks,
    Estimate,
    Sweep,
    Evaluate,
    Simulate,
    SetUp,
)
