import csv
import io

import pytest

from dashboard.components.tables import to_csv
from data.errors import InputError
from data.tables.sheet import read_sheet
from tests.builders import gzipped, xlsx_file

TABLE = [
    ["bib", "name", "day", "km", "time"],
    ["007", "Zoë Müller", "2025-03-21", "1234.5", "26:05:12"],
    ["12", "O'Neil, Pat", "2025-03-04", "-0.25", "0:07:30"],
    ["130", "René", "2025-04-03", "12", "1:00:00"],
]


def text(separator=",", rows=TABLE, **respelled):
    out = io.StringIO()
    spellings = dict(respelled.get("cells", {}))
    csv.writer(out, delimiter=separator).writerows([spellings.get(c, c) for c in r] for r in rows)
    return out.getvalue()


def days(*spellings):
    return text(cells=zip([row[2] for row in TABLE[1:]], spellings, strict=True))


def cells(content):
    sheet = read_sheet(content.encode() if isinstance(content, str) else content)
    return [sheet.headers, *sheet.cells.to_numpy().tolist()], sheet.warnings


def workbook_rows(epoch):
    numbers = [(7, 45737, 1234.5, 93_912), (12, 45720, -0.25, 450), (130, 45750, 12, 3600)]
    return [TABLE[0]] + [
        [(bib, "000" if bib < 10 else "0"), row[1], (day - epoch, "m/d/yy"), km, (s / 86_400, code)]
        for (bib, day, km, s), row, code in zip(
            numbers, TABLE[1:], ("[h]:mm:ss", "mm:ss", "h:mm"), strict=True
        )
    ]


SPELLINGS = {
    "clean": text(),
    "tabs": text("\t"),
    "bars": text("|"),
    "decimal comma": text(";", cells={"1234.5": "1234,5", "-0.25": "-0,25"}),
    "quoted decimal comma": text(cells={"1234.5": "1234,5", "-0.25": "-0,25"}),
    "thousands comma": text(cells={"1234.5": "1,234.5"}),
    "thousands point": text(";", cells={"1234.5": "1.234,5", "-0.25": "-0,25"}),
    "thousands space, true minus": text(";", cells={"1234.5": "1\u202f234,5", "-0.25": "−0,25"}),
    "negative in brackets": text(cells={"-0.25": "(0.25)"}),
    "byte-order mark": text().encode("utf-8-sig"),
    "UTF-16": text("\t").encode("utf-16"),
    "unmarked UTF-16": text().encode("utf-16-le"),
    "separate accents": text().replace("ë", "e\u0308"),
    "gzip": gzipped(text().encode()),
    "old Mac line ends": text().replace("\r\n", "\r"),
    "separator line": "sep=;\n" + text(";"),
    "title": "Results, 2025\nExported: today\n\n" + text(),
    "padded title": "Results;;;;\n;;;;\n" + text(";"),
    "empty rows": text().replace("\r\n", "\n\n,,,,\n  \n"),
    "trailing separators": text().replace("\r\n", ",\n"),
    "spaces": text(";").replace(";", " ; "),
    "repeated header": text(rows=[*TABLE[:2], TABLE[0], *TABLE[2:]]),
    "bib as a formula": text(cells={"007": '="007"'}),
    "day first": days("21/03/2025", "04/03/2025", "03/04/2025"),
    "month first": days("3/21/2025", "3/4/2025", "4/3/2025"),
    "points": days("21.03.2025", "4.3.2025", "3.4.2025"),
    "month names": days("21 März 2025", "Mar 4, 2025", "3-Apr-25"),
    "xlsx of text": xlsx_file(TABLE),
    "xlsx of formatted numbers": xlsx_file(workbook_rows(0)),
    "xlsx from 1904": xlsx_file(workbook_rows(1462), from_1904=True),
    "xlsx off the corner": xlsx_file([["Results"], [], *([None, *row] for row in TABLE)]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_clean_table(spelling):
    assert cells(SPELLINGS[spelling]) == (TABLE, [])


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Zoë Müller", "cp1252"),
        ("Zoë Müller", "mac_roman"),
        ("Michał Wałęsa", "cp1250"),
        ("Иван Петров", "cp1251"),
        ("山田 タロウ", "cp932"),
    ],
)
def test_a_code_page_is_told_from_the_names_and_reported(name, page):
    table, (warning,) = cells(f"name,km\n{name},3\n".encode(page))
    assert (table[1][0], page in warning) == (name, True)


@pytest.mark.parametrize(
    ("content", "numbers", "doubtful"),
    [
        ("a;b\n1,234;x\n2,5;y", [1.234, 2.5], False),
        ("a;b\n1,234;0,5\n2,500;1", [1.234, 2.5], False),
        ("a;b\n998;x\n1.234;y", [998, 1234], False),
        ("a;b\n998;0.5\n1.234;1", [998, 1.234], False),
        ("a,b\n998,x\n1.234,y", [998, 1.234], False),
        ("a;b\n1,234;x\n2,500;y", [1.234, 2.5], True),
        ("a;b\n1.234;x\n2.500;y", [1.234, 2.5], True),
        (xlsx_file([["a", "b"], [998, "x"], [1.234, "y"]]), [998, 1.234], False),
        (xlsx_file([["a", "b"], ["998", "x"], ["1.234", "y"]]), [998, 1234], False),
    ],
    ids=range(9),
)
def test_thousands_or_decimals_are_settled_by_the_table_or_reported(content, numbers, doubtful):
    table, warnings = cells(content)
    assert ([float(row[0]) for row in table[1:]], bool(warnings)) == (numbers, doubtful)


def test_dates_that_could_be_either_way_round_are_not_guessed():
    table, (warning,) = cells(days("01/03/2025", "04/03/2025", "03/04/2025"))
    assert (table[1][2], "day-first or month-first" in warning) == ("01/03/2025", True)


def test_a_night_of_passages_settles_day_and_month():
    table, warnings = cells("lap,at\n1,03/04/2025 11:50 PM\n2,03/05/2025 12:05 AM")
    assert ([row[1] for row in table[1:]], warnings) == (
        ["2025-03-04 23:50:00", "2025-03-05 00:05:00"],
        [],
    )


def test_a_label_in_several_cases_is_one_label():
    table, (warning,) = cells("id,pace\n1,SLOW\n2,slow\n3,slow\n4,Fast\n5,slow.")
    assert [row[1] for row in table[1:]] == ["slow", "slow", "slow", "Fast", "slow"]
    assert "“SLOW” was taken as “slow”" in warning


def test_units_go_from_their_row_to_the_header_and_from_cells_that_repeat_them():
    table, _ = cells("speed,load,time_s,rest_s\nkm/h,W,s,s\n30,250 W,90 s,2 min")
    assert table == [["speed (km/h)", "load (W)", "time_s", "rest_s"], ["30", "250", "90", "2 min"]]


def test_numbers_may_be_headers_but_a_first_row_of_data_is_not():
    assert cells("who,0,50,100\nA,3,1,2\nB,4,1,3")[0][0] == ["who", "0", "50", "100"]
    table, (warning,) = cells("A,3,1,2\nA,4,1,3")
    assert (len(table), table[0][0], "no header" in warning) == (3, "column 1", True)


def test_repeated_headers_are_numbered_and_a_total_is_left_out():
    table, (warning,) = cells("name,lap,lap\nA,1,2\nB,3,4\nTotal,4,6")
    assert (table[0], len(table), "“Total”" in warning) == (["name", "lap", "lap (2)"], 3, True)


def test_of_several_sheets_the_largest_is_read_and_named():
    table, (warning,) = cells(xlsx_file([["Notes"]], TABLE))
    assert (table, "“Sheet2”" in warning) == (TABLE, True)


def test_exported_names_are_no_formulas_and_come_back_as_they_were():
    rows = [["=1+1", "1"], ["@home", "2"], ["+44 team", "3"], ["007", "4"]]
    exported = to_csv(["name", "laps"], rows)
    assert not any(line[0] in "=@+" for line in exported.splitlines())
    assert cells(exported)[0][1:] == rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"a,b\n", "no rows"),
        (b"a,b\n1,2\n3,4,5\n6,7", "row 3 has more cells"),
        (bytes(range(256)), "not a CSV, TSV or xlsx"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected Excel"),
        (xlsx_file(TABLE)[:300], "damaged or cut short"),
        (gzipped(text().encode())[:-12], "cut short"),
    ],
)
def test_a_refusal_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read_sheet(content)
