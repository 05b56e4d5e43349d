from .fitting import fit as fit
from .fitting import fit_measured as fit_measured
from .hazards import hurricanes_for as hurricanes_for
from .hazards import position as position
from .measuring import check as check
from .measuring import classify as classify
from .measuring import decluster as decluster
from .measuring import standardise as standardise
