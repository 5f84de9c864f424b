"""Days, as forms take them and as queries need them."""

from datetime import date, datetime, time, timedelta

from django import forms
from django.utils import timezone


def start_of(day: date, days_later: int = 0) -> datetime:
    """In the laboratory's time zone. The years at the calendar's ends would overflow, and hold no records."""
    within = min(max(day, date(1000, 1, 1)), date(9000, 1, 1))
    return timezone.make_aware(datetime.combine(within + timedelta(days=days_later), time.min))


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]
