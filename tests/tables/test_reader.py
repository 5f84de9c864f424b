import random
import statistics

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labunc.metrology import StudyError
from labunc.tables.days import read_day
from labunc.tables.layouts.sampling import DUPLICATES
from labunc.tables.reader import Choices, read_table
from tests.studies import example
from tests.tables.files import ods, text, xls, xlsx, zipped

TARGETS = example("sampling-diesel-sulfur")["targets"]
HEAD = ["Target", "S1A1", "S1A2", "S2A1", "S2A2"]
ROWS = [[int(target["name"]), *target["samples"][0], *target["samples"][1]] for target in TARGETS]
MEANS = [round(statistics.mean(column), 2) for column in list(zip(*ROWS, strict=True))[1:]]
LONG = [[row[0], "AB"[n // 2], n % 2 + 1, row[n + 1]] for row in ROWS for n in range(4)]
random.Random(1).shuffle(LONG)


def keys_of(content, **choices):
    return read_table(content, DUPLICATES, Choices(**choices)).study_keys()


def problems_of(content, **choices):
    with pytest.raises(StudyError) as refused:
        keys_of(content, **choices)
    return [problem.message for problem in refused.value.problems]


def reordered(rows, *order):
    return [[row[n] for n in order] for row in rows]


def changed(row, column, value, rows=ROWS):
    rows = [list(line) for line in rows]
    rows[row][column] = value
    return rows


SAME = {
    "UTF-8 with a mark": text([HEAD, *ROWS], encoding="utf-8-sig"),
    "UTF-16 with tabs": text([HEAD, *ROWS], "\t", encoding="utf-16"),
    "UTF-16 without a mark": text([HEAD, *ROWS], ";", ",", "utf-16-be"),
    "old Mac line ends": text([HEAD, *ROWS], end="\r"),
    "spaces": text([HEAD, *ROWS], "   ", ","),
    "bars": text([HEAD, *ROWS], "|"),
    "a declared separator": b"sep=;\n" + text([HEAD, *ROWS], ";"),
    "quoted decimal commas": text([HEAD, *[[row[0], *(f'"{v}"'.replace(".", ",") for v in row[1:])] for row in ROWS]]),
    "no headings": text(ROWS),
    "Greek Excel": text(
        [["Θείο", "", ""], [""] * 6, ["Πρατήριο", "Α1", "Α2", "Β1", "Β2", "Σχόλια"], *[[*r, ""] for r in ROWS]],
        ";",
        ",",
        "cp1253",
    ),
    "Russian": text([["Объект", *(f"Проба {s} анализ {a}" for s in "12" for a in "12")], *ROWS], ";", ",", "cp1251"),
    "unknown words": text([["Kohde", "eka", "toka", "kolmas", "neljäs"], *ROWS], ";", ",", "cp1252"),
    "digit then letter": text([["ID", "1a", "1b", "2a", "2b"], *ROWS]),
    "another order and case": text(reordered([[h.lower() for h in HEAD], *ROWS], 3, 1, 0, 4, 2)),
    "titles with numbers": text([["Report", 2024], ["Batch", 12, "of", 40], [], HEAD, *ROWS]),
    "two header rows": text(
        [["Target", "Sample 1", "", "Sample 2", ""], ["", *["Analysis 1", "Analysis 2"] * 2], *ROWS]
    ),
    "numbered analyses": xlsx(Data=[["Target", "Sample A", None, "Sample B"], [None, 1, 2, 1, 2], *ROWS]),
    "analyses above samples": text(
        [
            ["Target", "Analysis 1", "", "Analysis 2", ""],
            ["", *["Sample 1", "Sample 2"] * 2],
            *reordered(ROWS, 0, 1, 3, 2, 4),
        ]
    ),
    "blank rows and repeated headings": text([HEAD, *ROWS[:9], [], ["", "", ""], HEAD, *ROWS[9:]]),
    "remarks and a mean": text([[*HEAD, "Mean", "Remark"], *[[*row, 1.5, '"wet, cold"'] for row in ROWS]]),
    "summary rows": text([HEAD, *ROWS, ["Mean", *MEANS], ["RSD (%)", 1, 2, 3, 4], [], ["Checked on Monday"]]),
    "a summary in unknown words": text([HEAD, *ROWS, ["Keskiarvo", *MEANS]]),
    "a summary without a label": text([HEAD, *ROWS, ["", *MEANS]]),
    "long": text([["Station", "Sample", "Replicate", "Result"], *LONG]),
    "long, in German, reordered": text(
        reordered([["Standort", "Probe", "Messung", "Ergebnis"], *LONG], 3, 2, 0, 1), ";", ","
    ),
    "long, in unknown words": text([["Kohde", "Näyte", "Toisto", "Tulos"], *LONG]),
    "long, without headings": text(LONG),
    "long, with joined labels": text([["Target", "Sample", "Value"], *[[t, f"{s}{a}", v] for t, s, a, v in LONG]]),
    "long, with samples named after targets": text(
        [["Target", "Sample", "Rep", "Value"], *[[t, f"{t}-{s}", a, v] for t, s, a, v in LONG]]
    ),
    "XLSX, on its second sheet": xlsx(
        Notes=[["About this file"]], Data=[[], [None, *HEAD], *[[None, *row] for row in ROWS]]
    ),
    "XLS": xls([HEAD, *ROWS]),
    "ODS": ods([HEAD, *ROWS]),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_people_save_it_gives_the_same_targets(name):
    assert keys_of(SAME[name]) == {"targets": TARGETS}


@pytest.mark.parametrize(
    "rows",
    [
        [["Target", *(f"{h} (mg/kg)" for h in HEAD[1:])], *ROWS],
        [HEAD, ["", *["mg/kg"] * 4], *ROWS],
        [["Sulfur [mg/kg]"], HEAD, *ROWS],
        [HEAD, *[[row[0], *(f"{value} mg/kg" for value in row[1:])] for row in ROWS]],
        [
            ["Target", "Sample", "Analysis", "Result", "Unit"],
            *[[*row, "ppm" if n == 5 else "mg/kg"] for n, row in enumerate(LONG)],
        ],
    ],
)
def test_the_unit_is_found_wherever_it_stands(rows):
    assert keys_of(text(rows)) == {"targets": TARGETS, "unit": "mg/kg"}


@pytest.mark.parametrize("written", ["3 898", "3\u00a0898", "3.898,0", "3'898"])
def test_thousands_marks(written):
    assert (
        keys_of(text([HEAD, ["A", *[written] * 4], ["B", *[written] * 4]], ";"))["targets"][0]["samples"]
        == [[3898] * 2] * 2
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            text([HEAD, *changed(4, 2, "<3.0")]),
            'Row 6, S1A2: "<3.0" is not a number. Enter the measured value, or leave target 88 out.',
        ),
        (text([HEAD, *changed(0, 1, "n.d.")]), 'Row 2, S1A1: "n.d."'),
        (text(changed(0, 1, "7.6l")), 'Row 1, column B: "7.6l"'),
        (text([HEAD, *changed(20, 4, "")]), "Row 22, S2A2: the cell is empty"),
        (text([HEAD, *ROWS, [105, "", "", "", ""]]), "Row 23, S1A1: the cell is empty"),
        (text([HEAD, [83, "n.d.", "n.d.", "n.d.", "n.d."], *ROWS]), 'Row 2, S1A1: "n.d."'),
        (text([HEAD, *changed(3, 0, 84)]), "Row 5, Target: target 84 is also in row 2"),
        (text([HEAD, *changed(3, 1, "30,96")]), "Row 5, its end: there are more cells than headings"),
        (text([HEAD, *changed(3, 1, "3.096")], ";", ","), 'Row 5, S1A1: "3.096" could be 3.096 or 3096'),
        (text([HEAD, *changed(3, 1, "30960 µg/kg")]), "Row 5, S1A1: only some cells say µg/kg"),
        (text([HEAD, *changed(3, 0, '"87')]), "Line 5 opens a quotation mark"),
        (
            text([["Target", "S1A1 (%)", *(f"{h} (ppm)" for h in HEAD[2:])], *ROWS]),
            "Row 1, S1A1: this is in %, and others are in ppm",
        ),
        (text([["Target", "S1A1", "S1A1", "S2A1", "S2A2"], *ROWS]), "could each be S1A1"),
        (text([["Target", "S1A1", "S1A2", "S2A1", "Depth"], *ROWS]), "not clear whether Depth is S2A2"),
        (text([["p", "q", "r", "t", "u", "v"], *[[*row, 1.5] for row in ROWS]]), "not clear which columns"),
        (
            text(
                [
                    HEAD,
                    *[[f"Shop {chr(65 + n)}", *row[1:]] for n, row in enumerate(ROWS)],
                    ["Total", 7.1, 7.2, 7.3, 7.4],
                ]
            ),
            "a target or a summary",
        ),
        (text([["Target", "Sample", "Rep", "Result"], *LONG[1:]]), f"of target {LONG[0][0]}: the cell is empty"),
        (text([["Target", "Sample", "Rep", "Result"], *LONG, LONG[0]]), "Row 86, Result: this analysis"),
        (
            text(
                [["Target", "Sample", "Rep", "Result", "Analyte"], *[[*row, "SN"[n % 2]] for n, row in enumerate(LONG)]]
            ),
            "several analytes: N and S",
        ),
        (b"", "empty"),
        (b"%PDF-1.7\n", "not a table"),
        (b"PK\x03\x04broken", "cannot be read"),
        (b"\xd0\xcf\x11\xe0broken", "cannot be read"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(content, words):
    assert words in problems_of(content)[0]


def test_all_of_a_files_problems_come_at_once():
    rows = changed(9, 0, 84, changed(5, 3, "", changed(2, 1, "<3")))
    assert [message.split(":")[0] for message in problems_of(text([HEAD, *rows]))] == [
        "Row 4, S1A1",
        "Row 7, S2A1",
        "Row 11, Target",
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SAME["no headings"], "by their place"),
        (SAME["summary rows"], "23 (a summary)"),
        (xlsx(May=[HEAD, *ROWS], June=[HEAD, *ROWS[:9]]), "in June too"),
        (text(reordered([HEAD, *ROWS], 0, 1, 2, 3)), "no results for S2A2"),
    ],
    ids=range(4),
)
def test_what_was_assumed_is_said(content, words):
    assert words in " ".join(read_table(content, DUPLICATES).notes)


def test_the_user_settles_what_the_file_does_not():
    grouped = text([HEAD, ["A", *['"3,898"'] * 4], ["B", *['"4,100"'] * 4]])
    assert "could be 3.898 or 3898" in problems_of(grouped)[0]
    assert keys_of(grouped, decimal_mark=".")["targets"][0]["samples"][0] == [3898, 3898]
    assert len(keys_of(xlsx(May=[HEAD, *ROWS], June=[HEAD, *ROWS[:9]]), sheet="June")["targets"]) == 9
    assert len(keys_of(text([HEAD, *ROWS]), first_row=2, last_row=5)["targets"]) == 4
    assignment = dict(enumerate(["S2A2", "S2A1", "S1A2", "S1A1", "name"]))
    assert keys_of(text(reordered(ROWS, 4, 3, 2, 1, 0)), layout="wide", assignment=assignment)["targets"] == TARGETS
    assert "the study is in g/kg" in problems_of(text([HEAD, ["", *["mg/kg"] * 4], *ROWS]), units={"unit": "g/kg"})[0]


def test_a_target_that_is_left_out_need_not_have_numbers():
    rows = [[*row, "Below the limit" if row[0] == 88 else ""] for row in changed(4, 2, "<3.0")]
    keys = keys_of(text([[*HEAD, "Left out because"], *rows]))
    assert keys["left_out"] == [
        {"name": "88", "reason": "Below the limit", "results": ["7.49", "<3.0", "7.49", "7.58"]}
    ]
    assert len(keys["targets"]) == 20


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"1,2\n" * 6_000_000, "20 MB"),
        (lambda: b"1,2\n" * 201_000, "200,000 rows"),
        (lambda: b"1," * 600 + b"\n", "500 columns"),
        (lambda: zipped({"xl/worksheets/sheet1.xml": " " * 210 * 2**20}), "unpacks to more"),
        (
            lambda: zipped({"xl/worksheets/sheet1.xml": '<c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c>'}),
            "200,000 rows",
        ),
        (lambda: ods(ROWS, repeated=10**6), "200,000 rows"),
    ],
)
def test_a_file_past_a_limit_is_refused(make, words):
    assert words in problems_of(make())[0]


PIECES = [
    *HEAD,
    "Sample",
    "Result",
    "Unit",
    "Mean",
    "A",
    "1",
    "2",
    "7.5",
    "7,5",
    "1.234",
    "<3",
    "mg/kg",
    "-",
    "",
    "",
    '"',
    "é",
]


@settings(max_examples=600)
@given(
    st.binary(max_size=60)
    | st.builds(text, st.lists(st.lists(st.sampled_from(PIECES), max_size=6), max_size=7), st.sampled_from(",;\t "))
)
def test_any_bytes_end_in_targets_or_a_refusal(content):
    try:
        outcome = keys_of(content)["targets"]
    except StudyError as error:
        outcome = error.problems
    assert isinstance(outcome, list)


@settings(max_examples=150)
@given(
    st.lists(
        st.lists(st.decimals("0.01", "99999", places=2).map(float), min_size=4, max_size=4), min_size=2, max_size=12
    ),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")]),
    st.permutations(range(5)),
)
def test_any_results_are_read_back_exactly(results, style, order):
    rows = reordered([HEAD, *([f"T{n}", *row] for n, row in enumerate(results))], *order)
    assert [[*a, *b] for a, b in (target["samples"] for target in keys_of(text(rows, *style))["targets"])] == results


@pytest.mark.parametrize("written", ["2024-03-31", "31/03/2024", "3/31/2024", "31.3.2024", "2024/03/31 10:15"])
def test_a_date_that_can_be_read_one_way(written):
    assert read_day(written).isoformat() == "2024-03-31"


@pytest.mark.parametrize(
    ("written", "words"),
    [("03/04/2026", "2026-03-04 or 2026-04-03"), ("2024-02-30", "not a date"), ("1/2/24", "not a date")],
)
def test_any_other_date_is_refused(written, words):
    with pytest.raises(ValueError, match=words):
        read_day(written)
