"""The tables that each kind takes. A bare file is read as the first of them that fits it."""

from labunc.tables.layout import Table
from labunc.tables.layouts.conformity import HISTORY, SAMPLES
from labunc.tables.layouts.curve import STANDARDS, UNKNOWNS
from labunc.tables.layouts.empirical import ITEMS, OBSERVATIONS, PARTICIPANT_RESULTS, PIXELS, REFERENCES, ROUNDS
from labunc.tables.layouts.sampling import DUPLICATES

TABLES: dict[str, list[Table]] = {
    "sampling": [DUPLICATES],
    "conformity": [SAMPLES],
    "risk": [HISTORY],
    "precision": [OBSERVATIONS],
    "homogeneity": [ITEMS],
    "pt_round": [PARTICIPANT_RESULTS],
    "topdown": [REFERENCES, ROUNDS],
    "outline": [PIXELS],
    "curve": [STANDARDS, UNKNOWNS],
}
