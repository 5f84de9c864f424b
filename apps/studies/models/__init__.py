from apps.studies.models.links import Basis, Dependency, Validity
from apps.studies.models.revisions import BULKY, NEXT_STATES, OPEN, Revision, State, Study, with_revisions
from apps.studies.models.words import Word

__all__ = [
    "BULKY",
    "NEXT_STATES",
    "OPEN",
    "Basis",
    "Dependency",
    "Revision",
    "State",
    "Study",
    "Validity",
    "Word",
    "with_revisions",
]
