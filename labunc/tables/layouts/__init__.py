"""The tables that each kind takes. The first of a kind's is the one that a bare file is read as."""

from labunc.tables.layout import Table
from labunc.tables.layouts.conformity import HISTORY, SAMPLES
from labunc.tables.layouts.curve import STANDARDS, UNKNOWNS
from labunc.tables.layouts.sampling import DUPLICATES

TABLES: dict[str, list[Table]] = {
    "sampling": [DUPLICATES],
    "conformity": [SAMPLES],
    "risk": [HISTORY],
    "curve": [STANDARDS, UNKNOWNS],
}
