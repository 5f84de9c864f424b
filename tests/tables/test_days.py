from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labunc.tables.days import order_seen_in, read_day

DAYS = st.dates(date(1900, 1, 1), date(2200, 1, 1))
CLEAR = ["%Y-%m-%d", "%Y/%m/%d 14:05", "%d.%m.%Y", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%d. %B %Y 09:30:00"]


@given(DAYS, st.sampled_from(CLEAR))
def test_a_clear_spelling_reads_back(day, spelling):
    assert read_day(day.strftime(spelling)) == day


@given(st.lists(DAYS, min_size=1, max_size=4), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_a_column_is_read_in_its_own_order_or_refused(days, spelling):
    texts = [day.strftime(spelling) for day in days]
    order = order_seen_in(texts)
    if any(day.day > 12 for day in days) or all(day.day == day.month for day in days):
        assert [read_day(text, order) for text in texts] == days
    else:
        with pytest.raises(ValueError, match="could be"):
            [read_day(text, order) for text in texts]


def test_dates_in_both_orders_settle_nothing():
    with pytest.raises(ValueError, match="could be 2024-02-05 or 2024-05-02"):
        read_day("02/05/2024", order_seen_in(["31/01/2024", "01/31/2024"]))


@pytest.mark.parametrize("text", ["45322", "30 Feb 2024", "3 Mai 2024", "1/2/24", "14 Mar 26", ""])
def test_what_is_no_whole_date_is_refused(text):
    with pytest.raises(ValueError, match="is not a date"):
        read_day(text)
