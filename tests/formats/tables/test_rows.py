"""Rows whose cells could shift, merge or be lost."""

import csv
import io

import pytest

from graphiso import InputError, read, read_matrix


@pytest.mark.parametrize(
    "text",
    ['source\ttarget\na\tb\nb\t"c\nc\td\nd\t5" disk\nf\ta\n', 'source,target,note\na,b,5" x\nb,c,"hm\nc,d,x\nd,e,y\n'],
    ids=["closed by another", "never closed"],
)
def test_a_stray_quotation_mark_swallows_no_rows(file, text):
    with pytest.raises(InputError, match="line 3: a quotation mark is never closed"):
        read(file("edges.txt", text))


@pytest.mark.parametrize("separator", ",;\t|")
def test_a_quoted_cell_may_span_lines(file, separator):
    notes = ("two\nlines", 'a "word",\n\n"and"; more', "plain")
    text = io.StringIO()
    rows = [("source", "target", "note"), *zip("abc", "bcd", notes, strict=True)]
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    assert read(file("edges.txt", text.getvalue())).edge_attrs["note"] == notes


def test_text_that_pushes_a_weight_aside_is_refused_or_noted(file):
    path = file("edges.csv", "from,to,km\na,b,1\nSmith, John,b,2\nb,c,3\n")
    with pytest.raises(InputError, match="line 3: this row has 4 cells"):
        read(path)
    assert "line 3 has 4 cells" in read(path, source="from", target="to").notes[0]


def test_a_cell_behind_a_dict_is_kept(file):
    assert read(file("edges.tsv", "a\tb\t{'w': 1}\t5\nb\tc\t{'w': 2}\t6\n")).edge_attrs["column4"] == (5, 6)


@pytest.mark.parametrize("count", [5, 3000])
@pytest.mark.parametrize(("kind", "first"), [("int", 7), ("string", "7")])
def test_a_typed_column_of_neo4j_is_the_same_in_a_long_file(file, count, kind, first):
    rows = "".join(f"a{i},a{i + 1},{i + 7}\n" for i in range(count))
    assert read(file("edges.csv", f":START_ID,:END_ID,since:{kind}\n{rows}")).edge_attrs["since"][0] == first


def test_a_doubtful_comma_in_a_complex_number_is_refused(file):
    with pytest.raises(InputError, match="decimals or thousands"):
        read_matrix(file("m.tsv", "1\t2+1,250i\n3\t4i\n"), allow_complex=True)
