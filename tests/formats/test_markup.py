import pytest

import tracecomp
from tracecomp.files import Source
from tracecomp_formats._markup import parse


def root(content):
    return parse(Source("a.xml", content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-16", "utf-16-be"),
        ("UTF-16", "utf-8"),
        ("ISO-8859-15", "iso-8859-15"),
        ("windows-1252", "cp1252"),
    ],
)
def test_encodings(declared, actual):
    element = root(f'\r\n<?xml version="1.0" encoding="{declared}"?>\r\n<a>é€</a>'.encode(actual))
    assert (element.text, element.line) == ("é€", 3)


def test_long_texts_keep_their_content_and_the_lines_after_them():
    long = "1 2|\n" * 500
    element = root(
        f'<r><a>{long}</a><!-- <a>{long}--><b x=">{long}">&lt;{long}</b>'
        f"<c><![CDATA[<a>{long}]]></c><d>{long}<!-- -->{long}</d><e/></r>"
    )
    assert [child.text for child in element.children] == [
        long,
        f"<{long}",
        f"<a>{long}",
        long * 2,
        "",
    ]
    assert [child.line for child in element.children] == [1, 1001, 2001, 2501, 3501]
    with pytest.raises(tracecomp.InputError, match=r"a\.xml:501: malformed XML: mismatched tag"):
        root(f"<r><a>{long}</b></r>")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [\n<!ENTITY e "ha">]><a>&e;</a>', "2: the XML entity 'e' is refused"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]><a>&e;</a>', "1: the XML entity 'e'"),
        ('<!DOCTYPE a SYSTEM "other.dtd"><a>&e;</a>', "1: the XML entity 'e'"),
        ("<a>\n<b>1 2", "2: malformed XML: no element found, inside the <b> of line 2"),
        (b'<?xml version="1.0" encoding="mars"?><a>\xe9</a>', "1: the encoding 'mars' is unknown"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(tracecomp.InputError, match=f"a.xml:{message}"):
        root(text)
