from django.shortcuts import get_object_or_404

from apps.studies.models import Revision


def find_revision(study: int, number: int) -> Revision:
    people = ("author", "edited_by", "submitted_by", "reviewed_by")
    return get_object_or_404(Revision.objects.select_related("study", *people), study=study, number=number)
