"""Web pages, XML spreadsheets and ruled lists. Time 0 is 1 March 2027, and times are in hours."""

import base64
import quopri

import pytest

from pbsched import InputError, Job, Oven
from tests.reading.loading import questions, read
from tests.reading.test_any_bytes import check_instance_or_input_error, damaged
from tests.strategies import sampled

JOBS = (Job("K1", 4), Job("K2", 2), Job("K3", 3.5))


def table(*rows):
    """Rows of a web page, from text with commas. A cell that starts with < stays as it is."""
    lines = ("".join(c if c[:1] == "<" else f"<td>{c}</td>" for c in r.split(",")) for r in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def cell(value, kind="String", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data></Cell>'


def sheet(*rows, name="Orders", more=""):
    lines = ("".join(c if c[:1] == "<" else cell(c) for c in row.split(",")) for row in rows)
    body = "".join(line if line.startswith("<Row") else f"<Row>{line}</Row>" for line in lines)
    return f'<Worksheet ss:Name="{name}"><Table>{body}</Table>{more}</Worksheet>'


def workbook(*parts):
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    return f"<Workbook xmlns={space} xmlns:ss={space}>{''.join(parts)}</Workbook>"


def archive(page, coding, encoded):
    return (
        'MIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n boundary="B"\r\n\r\n--B\r\n'
        f"Content-Type: text/html; charset=cp1250\r\nContent-Transfer-Encoding: {coding}\r\n\r\n"
        f"{encoded(page.encode('cp1250')).decode()}\r\n--B--\r\n"
    )


ROWS = "job,p", "K1,4", "K2,2", "K3,3.5"
SPELLINGS = {
    "page": table(*ROWS),
    "no end tags": "<HTML><TABLE><TR><TH>job<TH>p<TR><TD><FONT>K1<TD><DIV>4<TR><TD>K2<TD>2"
    "<TR><TD>K3<TD>3.5</TABLE>",
    "xhtml": '<?xml version="1.0" encoding="UTF-8"?><html>' + table(*ROWS) + "</html>",
    "in a layout": table("Plant 1,Menu", f"<td>{table(*ROWS).replace(',', '')}</td>"),
    "dressed cells": table(
        "job,Time<br>(h)",
        "&#75;1,&nbsp;4<script>7</script><!-- 8 -->",
        'K2,<td><span style="display: none"><b>00</b>2</span>2</td>',
        f'<td><input value="K3"></td>,<td>{table("3.5")}</td>',
    ),
    "pages": table(*ROWS[:2]) + "<p>Page 2</p>" + table(ROWS[0], *ROWS[2:]),
    "foot first": "<table><thead><tr><th>job<th>p<tfoot><tr><td>Total<td>9.5</tfoot>"
    + table(*ROWS[1:]).removeprefix("<table>"),
    "header apart": table(ROWS[0]) + table(*ROWS[1:]),
    "archive": archive(table(*ROWS), "base64", base64.encodebytes),
    "xml": '<?xml version="1.0"?>\n' + workbook(sheet(*ROWS)),
    "xml with prefixes": workbook(sheet(*ROWS)).replace("<", "<ss:").replace("<ss:/", "</ss:"),
    "sap": "01.03.2027  Orders  1\n-----------\n| |job|p  |\n|---------|\n| |K1 |4  |\n"
    "-----------\n\f01.03.2027  Orders  2\n-----------\n| |job|p  |\n|---------|\n| |K2 |2  |\n"
    "| |K3 |3,5|\n|*|   |9,5|\n-----------",
    "sap with counts": "------------\n|Data|Count|\n|----------|\n|Rows|3    |\n------------\n"
    "---------\n|job|p|size|\n|-------|\n|K1|4|1|\n|K2|2|1|\n|K3|3.5|1|\n|*|9.5|3|",
    "box": "+---+---+\n|job|p  |\n+===+===+\n|K1 |4  |\n+---+---+\n|K2 |2  |\n+---+---+\n"
    "|K3 |3.5|\n+---+---+\n3 rows in set (0.00 sec)",
    "drawn box": "┌───┬───┐\r│job│p  │\r├───┼───┤\r│K1 │4  │\r│K2 │2  │\r│K3 │3.5│\r└───┴───┘",
    "markdown": "# Orders\n\n| **job** | p |\n|:-|-:|\n| `K1` | 4 |\n| K2 | 2\n| K3 | 3.5 |\n",
    "psql": " job |  p  | due\n-----+-----+----\n K1  |   4 |\n K2  |   2 |\n K3  | 3.5 |"
    "\n(3 rows)",
    "sqlcmd": "job  due  Time (h)\r\n---- ---- --------\r\nK1   NULL        4\r\nK2               2"
    "\r\nK3   NULL      3.5\r\n\r\n(3 rows affected)\r\n",
    "sqlcmd trimmed": "job Time (h)\n--- --------\nK1 4\nK2 2\nK3 3.5",
    "sqlcmd with commas": "job,p\n---,-\nK1,4\nK2,2\nK3,3.5\n\n(3 rows affected)",
    "underlined": "job\tp\n=========\nK1\t4\nK2\t2\nK3\t3.5",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_jobs(name):
    instance, _ = read(SPELLINGS[name])
    assert instance.jobs == JOBS


@sampled(200, 3000, damaged([text.encode() for text in SPELLINGS.values()]))
def test_damage_gives_an_instance_or_an_input_error(content):
    check_instance_or_input_error(content)


@pytest.mark.parametrize(
    "text",
    [
        "<h2>Orders</h2>" + table(*ROWS) + "<h2>Ovens</h2>" + table("name,capacity", "North,2"),
        workbook(sheet("name,capacity", "North,2", name="Ovens"), sheet(*ROWS)),
        "# Orders\njob|p\n---|---\nK1|4\nK2|2\nK3|3.5\n# Ovens\nname|capacity\n---|---\nNorth|2",
    ],
    ids=["page", "xml", "markdown"],
)
def test_one_file_holds_several_tables(text):
    instance, _ = read(text)
    assert (instance.jobs, instance.ovens) == (JOBS, (Oven("North", 2),))


def test_a_second_table_of_jobs_is_never_taken_or_left_in_silence():
    instance, said = read(f"<h2>Open</h2>{table(*ROWS)}<h2>Done</h2>{table('job,p', 'K0,1')}")
    assert instance.jobs == JOBS
    assert "not 'Done'" in " ".join(said)
    assert "read as one" in read(f"{table(*ROWS)}{table('job,p', 'K0,1')}")[1][0]


def test_a_hidden_sheet_gives_way():
    hidden = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    old = sheet("job,p,due", "K0,1,1", name="Old", more=hidden)
    assert read(workbook(old, sheet(*ROWS)))[0].jobs == JOBS


@pytest.mark.parametrize(
    "text",
    [
        table("family,job,due,p", "<td rowspan=2>H</td>,A,5,1", "<td colspan=2>B</td>,2", ",C,,3"),
        workbook(
            sheet(
                "family,job,due,p",
                cell("H", attributes='ss:MergeDown="1"') + ",A,5,1",
                cell("B", attributes='ss:Index="2" ss:MergeAcross="1"') + ",2",
                "<Cell/>,C," + cell(3, "Number", 'ss:Index="4"'),
            )
        ),
    ],
    ids=["spans", "xml"],
)
def test_merged_and_skipped_cells(text):
    assert read(text)[0].jobs == (Job("A", 1, 5, family="H"), Job("B", 2, family="H"), Job("C", 3))


PAGE = table("job,p", "Łódź,1")


@pytest.mark.parametrize(
    "content",
    [
        f'<meta http-equiv=Content-Type content="text/html; charset=cp1250">{PAGE}'.encode(
            "cp1250"
        ),
        f'<meta charset="windows-1252">{PAGE}'.encode(),
        f'<meta charset="utf-8">{PAGE}'.encode("utf-16"),
        archive(PAGE, "quoted-printable", quopri.encodestring),
        ('<?xml version="1.0" encoding="ISO-8859-2"?>' + workbook(sheet("job,p", "Łódź,1"))).encode(
            "iso8859-2"
        ),
    ],
    ids=range(5),
)
def test_a_declared_encoding_holds_unless_the_bytes_say_otherwise(content):
    assert read(content)[0].jobs == (Job("Łódź", 1),)


def test_typed_cells():
    styles = (
        '<Styles><Style ss:ID="t"><NumberFormat ss:Format="[h]:mm"/></Style>'
        '<Style ss:ID="u" ss:Parent="t"/><Style ss:ID="d"><NumberFormat ss:Format="Short Date"/>'
        '</Style><Style ss:ID="n"><NumberFormat ss:Format="0.0\\ &quot;h&quot;"/></Style></Styles>'
    )
    rich = cell("<B>A</B>1").replace("</Cell>", "<Comment><Data>x</Data></Comment></Cell>")
    rows = [
        [
            rich,
            cell("1899-12-31T01:30:00.000", "DateTime"),
            cell("2027-03-02T06:00:00", "DateTime"),
        ],
        ["B", cell("1900-01-01T06:00:00.000", "DateTime"), "9", cell(1, "Boolean")],
        ["C", cell(0.25, "Number", 'ss:StyleID="u"'), cell(46448.5, "Number", 'ss:StyleID="d"')],
        ["D", cell("1.500", "Number", 'ss:StyleID="n" ss:Formula="=3/2"')],
    ]
    instance, _ = read(workbook(styles, sheet("job,p,due,firm", *map(",".join, rows))))
    assert instance.jobs == (
        Job("A1", 1.5, 30),
        Job("B", 30, 9, firm=True),
        Job("C", 6, 36),
        Job("D", 1.5),
    )


def test_a_pages_stored_number_wins_over_the_rounded_text():
    page = table(
        "job,p,due",
        '<td sdval="7">007</td>,<td sdval="2.25">2</td>,<td x:num="46448">2027-03-02</td>',
    )
    assert read(page)[0].jobs == (Job("007", 2.25, 48),)


def test_a_bar_within_a_cell():
    sap = "|job|p|\n|-----|\n|A|B|1|"
    assert read(sap)[0].jobs == read("job|p\n---|---\nA\\|B|1")[0].jobs == (Job("A|B", 1),)


def test_markup_and_rules_within_a_cell_of_a_csv_file_are_text():
    instance, said = read(f'job,p,remark\nA,1,"a|b\n---|---\n1|2"\nB,2,{table("x")}')
    assert [job.name for job in instance.jobs] == ["A", "B"]
    assert not questions(said)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("job,p", "A,1", "job,p", "B,4<sup>1</sup>"), r"Row 4, base time .*'4\^1'"),
        ("<html><frameset></frameset></html>", "no table"),
        (archive(table(*ROWS), "7bit", bytes)[:-30], "cut short"),
        (workbook(sheet(*ROWS))[:-60], "cut short"),
        ('<?xml version="1.0"?><orders/>', "XML Spreadsheet 2003"),
        (
            workbook(sheet("p,due", '<Row ss:Index="7">,1,' + cell("#N/A", "Error") + ",</Row>")),
            "Orders, row 7, due: '#N/A'",
        ),
        (workbook(sheet("p,due", '1,<Cell ss:Formula="=RC[-1]"/>')), "row 2, due: '#NOT CALC"),
        (workbook(sheet("p,due", "1," + cell(2, attributes='ss:Index="1"'))), "row 2: '2' lies on"),
        ("Title\n-----\n|job|p|\n|-----|\n|A|1|\n\n|B|x|", "Row 7, base time .*'x'"),
        ("|job|p|due|\n|---|\n|A|1|2|\n|B|2|", r"Row 4: 'B \| 2' does not fit the 3 columns"),
        ("job due p\n--- --- -\nLot 4 5 1\nLonger 2 3", "Row 3: .* does not fit"),
    ],
    ids=range(11),
)
def test_what_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


BOMB = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: "<table><tr><td>p" + "<tr><td>1" * 102_000, "100,000 jobs"),
        (lambda: "|job|p|\n|---|\n" + "|A|1|\n" * 102_000, "100,000 jobs"),
        (lambda: "|job|p|\n|---|" + "\n" * 3_000_000, "100,000 jobs"),
        (lambda: table("<td colspan=999999999999>p</td>"), "100,000 columns"),
        (lambda: table("<td colspan=50000 rowspan=999>p</td>", *["1"] * 300), "10,000,000 cells"),
        (lambda: "".join(table(f"{k}") for k in range(1001)), "1,000 tables"),
        (lambda: workbook(sheet("p", '<Row ss:Index="99999999999"/>')), "100,000 jobs"),
        (lambda: workbook(sheet("p", '<Cell ss:Index="99999999999"/>')), "100,000 columns"),
        (
            lambda: (
                f'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e0 "x">{BOMB}]>'
                + workbook(sheet("p", "&e9;"))
            ),
            "DOCTYPE",
        ),
    ],
    ids=range(9),
)
def test_limits_are_named(make, words):
    with pytest.raises(InputError, match=words):
        read(make())
