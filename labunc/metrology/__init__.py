"""A study document in, its result out."""

from labunc.metrology.errors import StudyError
from labunc.metrology.kinds import evaluate

__all__ = ["StudyError", "evaluate"]
