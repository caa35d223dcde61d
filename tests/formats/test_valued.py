"""Each reader's costs and probabilities, assignment by assignment, without any engine."""

from fractions import Fraction as F
from itertools import product

import pytest

import tracecomp
from tracecomp import InputError, InputWarning
from tracecomp.files import Source


def read(*texts, name="input", **options):
    return tracecomp.read(*(Source(name, text.encode()) for text in texts), options=options)


def table(problem):
    """The number of each solution, by the values of the shown variables."""
    variables, found = problem.variables, {}
    for point in product(*map(range, variables.sizes.tolist())):
        codes = [variables.codes(v)[index] for v, index in enumerate(point)]
        if all(constraint.holds(codes) for constraint in problem.constraints):
            shown = [v for v in range(len(point)) if problem.shown_index[v] >= 0]
            key = tuple(variables.values(v)[point[v]] for v in shown)
            assert key not in found
            found[key] = problem.valuation.at(point)
    return found


def xcsp2(relations, constraints, kind="WCSP", bounds=""):
    return f"""<instance><presentation type="{kind}"/>
    <domains><domain name="D">5 -1</domain><domain name="S">on off</domain></domains>
    <variables><variable name="x" domain="D"/><variable name="s" domain="S"/></variables>
    <relations>{relations}</relations>
    <constraints {bounds}>{constraints}</constraints></instance>"""


def soft(name, arity, default, text):
    head = f'name="{name}" arity="{arity}" semantics="soft" defaultCost="{default}"'
    return f"<relation {head}>{text}</relation>"


def use(name, scope):
    return f'<constraint name="c" scope="{scope}" reference="{name}"/>'


def test_a_model_with_its_prices():
    hard = '<relation name="R" arity="2" semantics="conflicts">5 off</relation>'
    relations = soft("P", 2, 1, "111:5 on|-1 on|9 on|82:") + soft("Q", 2, 0, "-7:5 5|3:5 -1")
    uses = use("P", "x s") + use("Q", "x x") * 2
    prices = xcsp2(relations, uses, bounds='initialCost="1000" maximalCost="9223372036854775807"')
    problem = read(xcsp2(hard, use("R", "x s"), "CSP"), prices)
    assert table(problem) == {(5, "on"): 1097, (-1, "on"): 1111, (-1, "off"): 1001}
    assert problem.valuation.ceiling is None


@pytest.mark.parametrize(
    ("default", "text", "expected"),
    [(10, "3:on", {"on": 3}), (2, "10:on", {"off": 2}), ("infinity", "0:off|12:on", {"off": 0})],
)
def test_the_maximal_cost_forbids(default, text, expected):
    problem = read(xcsp2(soft("P", 1, default, text), use("P", "s"), bounds='maximalCost="10"'))
    assert table(problem) == {(x, s): cost for x in (-1, 5) for s, cost in expected.items()}


WCSP = "toy 3 2 4 9\n2 2 2\n0 1 0\n-2 0 1 0 2\n0 1 4\n1 1 9\n2 1 2 0 -1\n1 2 3 1\n0 0\n"


def test_wcsp():
    problem = read(WCSP)
    pair = {(0, 0): 0, (0, 1): 4, (1, 0): 0}
    assert table(problem) == {
        (a, b, c): 1 + pair[a, b] + pair[b, c] + 3 * c
        for a, b, c in product((0, 1), repeat=3)
        if (a, b) in pair and (b, c) in pair
    }
    assert problem.valuation.ceiling == 9


@pytest.mark.parametrize(
    ("objective", "meaning"),
    [
        ("<minimize> x[1] </minimize>", lambda a, b: b),
        (
            "<minimize> sub(mul(3,x[0]),add(2,mul(x[0],x[1]))) </minimize>",
            lambda a, b: 3 * a - 2 - a * b,
        ),
        (
            '<maximize type="sum"><list>x[]</list><coeffs>2 -5</coeffs></maximize>',
            lambda a, b: 2 * a - 5 * b,
        ),
        (
            '<minimize type="sum"><list>x[0] 4</list><coeffs>x[1] 1</coeffs></minimize>',
            lambda a, b: a * b + 4,
        ),
        ('<minimize type="product"> x[] </minimize>', lambda a, b: a * b),
        ('<minimize type="maximum"> x[] </minimize>', max),
        (
            '<maximize type="minimum"><list>x[]</list><coeffs>1 2</coeffs></maximize>',
            lambda a, b: min(a, 2 * b),
        ),
        ('<minimize type="nValues"> x[] </minimize>', lambda a, b: len({a, b})),
    ],
)
def test_xcsp3_objective(objective, meaning):
    text = f"""<instance format="XCSP3" type="COP"><variables><array id="x" size="[2]">-1..1</array>
    </variables><objectives>{objective}</objectives></instance>"""
    problem = read(text, objective=True)
    assert table(problem) == {point: meaning(*point) for point in product((-1, 0, 1), repeat=2)}
    assert problem.notes["maximize"] == ("maximize" in objective)
    assert read(text).valuation is None


JOINT = {(0, 0): F(1, 10), (0, 1): F(1, 10), (1, 0): F(2, 25), (1, 1): F(4, 25), (1, 2): F(14, 25)}
BIF = """// rain, and the ground
network "a garden" { property "made up"; }
variable rain { type discrete [ 2 ] { 0, 1 }; property position = (1, 2); }
variable wet { type discrete[3] { "0" "1" "2" }; }
probability ( rain ) { table 0.2, .8; } /* then the child */
probability ( wet | rain ) { %s }
"""
XML_VARIABLES = """<VARIABLE><NAME>rain</NAME><{0}>1</{0}><{0}>0</{0}></VARIABLE>
<VARIABLE><NAME>wet</NAME><{0}>0</{0}><{0}>1</{0}><{0}>2</{0}></VARIABLE>
<{1}><FOR>rain</FOR><TABLE>0.8 0.2</TABLE></{1}>
<{1}><FOR>wet</FOR><GIVEN>rain</GIVEN><TABLE>{2}</TABLE></{1}>"""
XMLBIF = XML_VARIABLES.format("OUTCOME", "DEFINITION", ".1 .2 .7 .5 .5 0")
SALADD = XML_VARIABLES.format("VALUE", "PROBABILITY", ".1 .5 .2 .5 .7 0")
UAI = "BAYES\n2\n2 3\n2\n1 0\n2 0 1\n\n2\n0.2 0.8\n6\n.5 .5 0\n1e-1 .2 .7\n"


@pytest.mark.parametrize(
    "text",
    [
        BIF % "(1) 0.1, 0.2, 0.7; (0) 0.5, 0.5, 0;",
        BIF % "default .5 .5 0; (1) .1 .2 .7;",
        BIF % "table .5 .1 .5 .2 0 .7;",
        f"<BIF VERSION='0.3'><NETWORK><NAME>g</NAME>{XMLBIF}</NETWORK></BIF>",
        f'<instance><presentation format="XCSP 2.1" type="WCSP"/>{SALADD}</instance>',
        UAI,
    ],
    ids=["rows", "default", "table", "xmlbif", "saladd", "uai"],
)
def test_one_network_in_every_format(text):
    assert table(read(text)) == JOINT


@pytest.mark.parametrize("evidence", ["1 1 0", "1\n1 1 0"])
def test_uai_evidence(evidence):
    assert table(read(UAI, evidence)) == {(0, 0): F(1, 10), (1, 0): F(2, 25)}


def test_a_row_that_does_not_sum_to_one():
    with pytest.warns(InputWarning, match="input:6: a row of the table of 'wet' sums to 1.1"):
        assert table(read(BIF % "default .5 .5 .1;"))[0, 2] == F(1, 50)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xcsp2(soft("P", 1, 0, "on"), ""), "4: the first tuple needs a cost"),
        (xcsp2(soft("P", 1, 0, "1:on|\n2:on"), ""), "5: the tuple on has two costs"),
        (xcsp2(soft("P", 1, 0, "1.5:on"), ""), "4: expected an integer"),
        (WCSP.replace("0 1 4", "0 2 4"), "5: 2 is out of range for a value"),
        (WCSP.replace("0 -1", "0 -2"), "7: -2 is out of range for the number of tuples"),
        (
            WCSP.replace("0 -1", "-1 salldiff var 9"),
            "7: the cost function 'salldiff' is not supported",
        ),
        (WCSP[:-4], "8: the file ends where"),
        (WCSP + "1 0 0 0", "10: '1' follows the end"),
        (BIF % "(1) .1 .2 .7;", r"6: the table of 'wet' has no row for \(0\)"),
        (BIF % "(2) .1 .2 .7;", "6: the row .* is none of the parents'"),
        (BIF % "default .5 .5;", "6: this row needs 3 numbers"),
        (BIF % "default -.5 1.5 0;", "6: expected a number that is not negative"),
        (
            BIF.replace("( rain ) { table", "( rain | wet ) { default") % "default 1 0 0;",
            "6: .*cycle",
        ),
        (BIF.rpartition("probability")[0], "5: variable 'wet' has no table"),
        (
            f"<BIF><NETWORK>{XMLBIF.replace(' 0<', '<')}</NETWORK></BIF>",
            "4: this table needs 6 entries",
        ),
        (UAI.replace("2 0 1", "2 0 0"), "6: a table has a variable twice"),
    ],
    ids=range(16),
)
def test_faults(text, message):
    with pytest.raises(InputError, match=f"input:{message}"):
        read(text)


def test_only_the_largest_64_bit_cost_is_infinite():
    problem = read(xcsp2(soft("P", 1, 2**63 - 1, f"{2**63 - 2}:on"), use("P", "s")))
    assert table(problem) == {(x, "on"): 2**63 - 2 for x in (-1, 5)}


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.bif", "// none"), ("a.bif", "network a {}"), ("a.xml", "<BIF><NETWORK/></BIF>")],
)
def test_a_network_without_variables_is_refused(name, text):
    with pytest.raises(InputError, match=f"{name}:1: the network has no variables"):
        read(text, name=name)


def test_empty_evidence_is_refused():
    with pytest.raises(InputError, match="the number of observed variables"):
        tracecomp.read(Source("a.uai", UAI.encode()), Source("a.evid", b""))
