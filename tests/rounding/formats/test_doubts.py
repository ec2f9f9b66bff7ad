"""Tables that may be misread: the message names the place, and each remedy gives what it promises."""

import re
from pathlib import Path
from random import Random

import pytest

from bipoint import InputError, round_file
from bipoint.rounding.formats.reading import read_instance

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
POINTS, DISTANCES = {"format": "points"}, {"format": "distances"}
ROWS = "elm,40,90 oak,80,30 ash,70,20"

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def given(name):
    return (INPUTS / name).read_text()


def table(titles, rows):
    return f"{titles}\n{rows.replace(' ', chr(10))}\n"


# The file, its flags, what the message names, the remedy that is right, and the cost for k = 1 with it.
CASES = [
    (given("census-xy.csv"), {}, "'POP8', 'HOUSES' is ignored", "--columns X,Y to ignore", 10),
    (given("client-pupils.csv"), {}, "'pupils'", "--weights pupils", 3800),
    (given("client-population.csv"), {}, "'population'", "--weights population", 420),
    (given("pivot-margins.csv"), {}, "line 5 ('All')", "leave that out", 105),
    (given("count-line.txt"), POINTS, "line 1", "--skip 1", 200),
    (given("first-column-counts.csv"), DISTANCES, "column 1", "is a facility", 6),
    (given("numeric-id-distances.csv"), DISTANCES, "'tract'", "--names tract", 140),
    (given("condensed.txt"), DISTANCES, "each row", "--format condensed", 9),
    # Weights, codes and coordinates among the facilities.
    (table("client,n,s,Schüler", "a,40,90,500 b,80,30,100 c,70,20,200"), {}, "'Schüler'", "--weights", 42000),
    (table("client,n,beds,s", "a,4,1000,9 b,8,1001,3 c,7,1002,2"), {}, "'beds'", "to ignore", 14),
    (table("client,cars,n,s", "a,5,4.5,9 b,6,8,3.5 c,5,7,2"), {}, "'cars'", "--weights cars", 76),
    (table("client,p,h,n,s", "a,100,9,4,9 b,3,70,8,3 c,900,400,7,2"), {}, "'p', 'h'", "to ignore", 14),
    (table("client,n,s,e,kids", "a,1,12,6,50 b,5,5,6,2 c,9,1,7,90"), {}, "'kids'", "--weights kids", 700),
    (table("client,id,n,s", "a,6,4,9 b,5,8,3"), {}, "'id'", "to ignore", 12),
    (table("client,x,y,north,south", "a,5,5,4,9 b,6,6,8,3"), {}, "'x', 'y'", "to ignore", 12),
    (table("kunde,n,s", "61,40,90 62,80,30 63,70,20"), DISTANCES, "'kunde'", "--names kunde", 140),
    (table(",ags,n,s", "0,51,40,90 1,55,80,30 2,63,70,20"), DISTANCES, "'ags'", "--names ags", 140),
    (table("site,n,s", "7,40,90 3,80,30 5,70,20"), DISTANCES, "'site' is taken to name", "--names site", 140),
    # Sums and means.
    (table("client,n,s,Gesamt", "a,4,9,13 b,8,3,11"), {}, "'Gesamt' may be the sum", "leave that out", 12),
    (table("client,n,Both,s", "a,4,13,9 b,8,11,3"), {}, "'Both' may be the sum", "leave that out", 12),
    (table("client,Total,n,s", "a,13,4,9 b,11,8,3"), {}, "'Total' may be the sum", "leave that out", 12),
    (table("client,n,s", ROWS + " Moyenne,63.3,46.7"), {}, "('Moyenne') may be the mean", "leave that", 140),
    (table("client,n,s", "Alle,190,140 " + ROWS), {}, "line 2 ('Alle') may be the sum", "leave that", 140),
    (table("client,n,s", ROWS + " Summe,190,140 Mittel,63.33,46.67"), {}, "line 6", "leave that out", 140),
    (table("client,n,s", ROWS + " Somme,190,140"), {"columns": "n,s", **DISTANCES}, "line 5", "leave", 140),
    (table("client,n,s,min,max", "a,4,9,4,9 b,8,3,3,8 c,7,2,2,7"), {}, "'min' may be the least", "leave", 14),
    (table(",a,b,All", "a,0,4,2 b,4,0,2 All,2,2,2.0"), DISTANCES, "'All'", "leave that out", 4),
    (table("name,x,y", "a,1,1 b,4,5 c,7,9 Summe,12,15"), {}, "line 5 ('Summe')", "leave that out", 10),
    # Columns beside the coordinates.
    (table("name,x,y,Einw", "a,0,0,1 b,3,4,1 c,6,8,50"), {}, "'Einw' is ignored", "--weights Einw", 15),
    (table("x,y,Pop (2020)", "0,0,1 3,4,2 6,8,50"), {}, "'Pop (2020)'", "--weights 3", 20),
    (table("x,y,height", "0,0,.5 0,3,4.5 0,6,8.5"), {}, "'height' is ignored", "a coordinate", 10),
    (table("x,y,height", "0,0,0 0,3,4 0,6,8"), POINTS, "'height' is read as a", "a coordinate", 10),
    (table("lat,lon,alt", "0,0,10 0,0,10"), {}, "'alt' is ignored", "to ignore", 0),
    (table("x,weight,demand", "0,1,2 3,1,1"), {}, "'demand' is ignored", "--weights demand", 3),
    (table("x,y,weight", "0,0,1 3,4,1 6,8,50"), {"columns": "x,y"}, "'weight'", "--weights weight", 15),
    ("1,0,0\n2,3,4\n3,6,8\n", POINTS, "column 1", "--names 1", 10),
    # The first line.
    ("2,3\n0,0\n3,4\n6,8\n", POINTS, "line 1", "--skip 1", 10),
    ("towns\n3 1\n0 0\n3 4\n6 8\n", {"skip": 1, **POINTS}, "line 2", "--skip 1,2", 10),
    ("9 2 1\n1 2 4\n2 3 5\n", {"format": "edges"}, "line 1", "--skip 1", 9),
    ("0,1\n0.0,0.0\n3.0,4.0\n", POINTS, "line 1", "--header", 5),
    (table("town,2019,2024", ROWS), DISTANCES, "line 1", "--header", 140),
    (table("town,north,7", ROWS), {}, "titles do not say", "--format distances", 140),
    (table("town,north,7", ROWS), DISTANCES, "line 1", "--header", 140),
    # The format.
    ("1,1,4\n1,2,9\n2,1,8\n2,2,3\n", DISTANCES, "each row", "--format long", 12),
    ("0,1,4\n1,2,5\n0,2,20\n", {}, "titles do not say", "--format edges", 9),
    (table("u,v,weight", "0,1,4 1,2,5 0,2,20"), {}, "titles do not say", "--format edges", 9),
    (table("X1,X2,X3", "0,1,9 1,0,8 9,8,0"), {}, "titles do not say", "--format distances", 9),
    (table("client,a,b", "u,4,9 v,8,3"), {"columns": "a,b"}, "two formats", "--format distances", 12),
    (table("client,xcoord,ycoord", "u,0,0 v,3,4"), {}, "two formats", "--format points", 5),
    (table("town,Depot X,Depot Y", ROWS), {}, "two formats", "--format distances", 140),
    (table(",a,b,c", "a,0,1,9 b,0,0,8 c,0,0,0"), {}, "one triangle", "to keep it", 0),
    (table("client,facility,km,time", "a,n,4,1 a,s,9,2"), {}, "'time'", "is a distance", 1),
    (given("several-costs.csv"), {}, "could be the distance", "'total_cost' is the", 54),
    (given("several-costs.csv"), {"format": "long"}, "could be the distance", "'network_cost' is the", 36),
    (table("client,facility,time,km", "a,n,4,1 a,s,9,2"), {}, "'km' is ignored", "is a distance", 1),
    (table("client,facility,weg,zeit", "1,7,4,1 1,8,9,2"), {}, "'zeit' is ignored", "is a distance", 1),
    (table("from,to,toll cost,weg", "a,n,4,1 a,s,4,2"), {}, "'weg' is ignored", "is a distance", 1),
    (table("from,to,cost,time", "a,b,4,1 b,c,5,2 b,d,6,3"), {}, "'time' is ignored", "is a length", 6),
    (table("from,to,km,cost,time", "a,n,4,1,3 a,s,9,2,5"), {}, "'cost', 'time'", "'time' is a", 3),
    (table("from,to,km,year", "a,b,4,7 b,c,5,7 a,c,9,7"), {"format": "long"}, "'year'", "to ignore", 9),
    (table("from,to,km", "a,b,4 b,c,5 a,c,20"), {}, "one set", "--format edges", 9),
]


def messages(path, flags):
    """The warnings or the refusal, and the reading if there is one."""
    try:
        loaded = read_instance(path, **flags)
    except InputError as refusal:
        return [str(refusal)], None
    return list(loaded.notes), loaded.reading


def remedies(message):
    """Each remedy's text, its flags as keywords, and its promise."""
    for remedy in filter(None, message.partition(". Give ")[2].split("; or ")):
        typed, promise = re.fullmatch(r"(.*?) ((?:if|to|for) .*)", remedy).groups()
        flags = dict(re.findall(r"--(format|columns|names|weights|skip) (\S+)", typed))
        if "header" in typed:
            flags["header"] = "--no-header" not in typed
        yield remedy, flags, promise


def keeps(promise, message, before, after):
    """Whether the reading `after` is the one promised for the columns and lines that the message names."""
    suspicion = message.partition(". Give ")[0]

    def columns_in(text):
        lists = re.findall(r"columns? ((?:(?:'[^']*'|[0-9]+)(?:, )?)+)", text)
        found = re.findall(r"'([^']*)'|([0-9]+)", " ".join(lists))
        return {title or f"column {position}" for title, position in found}

    suspects, lines = columns_in(suspicion), len(re.findall(r"line [0-9]+", suspicion))
    others = set(before.columns) - suspects if before else set(after.columns) - suspects
    same_weights = before is None or after.weights == before.weights
    outcomes = {
        "weighs the clients": {after.weights} == columns_in(promise) and set(after.columns) == others,
        "names the rows": {after.names} == columns_in(promise) and set(after.columns) == others,
        "to ignore it": suspects <= set(after.ignored) and set(after.columns) == others and same_weights,
        "is a (facility|coordinate)": set(after.columns) == others | suspects and same_weights,
        "is (a|the) (distance|length)": {after.columns[-1]} == (columns_in(promise) or suspects),
        "leave that out|is a count": set(after.columns) == others
        and (before is None or after.clients == before.clients - lines),
        "to keep it": suspects <= set(after.columns) and (before is None or after.clients == before.clients),
        "holds the titles": after.header is not None,
        "it is data": after.header is None,
        "rows are points": after.format == "points",
        "columns are facilities": after.format == "distances",
        "great circles": after.format == "latlon",
        "one triangle": after.format == "condensed",
        "a client, a facility": after.format == "long",
        "an edge": after.format == "edges",
    }
    (kept,) = (kept for phrase, kept in outcomes.items() if re.search(phrase, promise))
    return kept


def run_every_remedy(path, flags):
    said, before = messages(path, flags)
    count = 0
    for message in said:
        for remedy, more, promise in remedies(message):
            errors, after = messages(path, flags | more)
            assert after is not None, (path.read_text(), flags, remedy, errors)
            assert keeps(promise, message, before, after), (path.read_text(), flags, remedy, after)
            count += 1
    return count


@pytest.mark.parametrize(("content", "flags", "named", "right", "cost"), CASES)
def test_the_message_names_the_place_and_offers_the_right_reading(saved, content, flags, named, right, cost):
    path = saved(content)
    (message,) = (message for message in messages(path, flags)[0] if named in message)
    more = next(more for remedy, more, _ in remedies(message) if right in remedy)
    assert round_file(path, 1, **flags | more).cost == pytest.approx(cost)
    assert run_every_remedy(path, flags) > 0


@pytest.mark.parametrize(
    "content", [content for content, *_ in CASES if not re.search(",km|cost|zeit|north,7", content)]
)
def test_with_a_format_no_doubt_is_a_refusal(saved, content):
    for flags in (POINTS, DISTANCES):
        assert messages(saved(content), flags)[1] is not None


def random_table(random):
    rows = random.randint(2, 6)
    kinds = {
        "whole": lambda: [random.randint(1, 60) for _ in range(rows)],
        "real": lambda: [round(random.uniform(1, 60), 2) for _ in range(rows)],
        "code": lambda: random.sample(range(100, 9999), rows),
        "counter": lambda: range(rows),
        "word": lambda: random.sample(["elm", "oak", "ash", "fir", "yew", "bay"], rows),
    }
    first = [("client", "word"), ("name", "word"), ("", "counter"), ("zone", "code"), ("site", "code")]
    values = ["x y", "lat lon", "POINT_X POINT_Y", "north south", "a b c", "3 1 2", "x1 x2 x3"]
    extra = [("weight", "whole"), ("pupils", "code"), ("a.b c", "real"), ("note", "word"), ("2", "whole")]
    kind = random.choice(["whole", "real"])
    columns = [(title, kind) for title in random.choice(values).split()]
    for more in random.sample(extra, random.randint(0, 2)):
        if more[0] not in dict(columns):
            columns.insert(random.choice([0, len(columns)]), more)
    columns = random.sample(first, random.randint(0, 1)) + columns
    lines = [[title for title, _ in columns], *zip(*(kinds[kind]() for _, kind in columns), strict=True)]
    return "\n".join(",".join(map(str, line)) for line in lines[random.random() < 0.15 :])


def test_the_remedies_for_random_tables(saved):
    random = Random(0)
    cases = [(random_table(random), random.choice([{}, POINTS, DISTANCES])) for _ in range(300)]
    assert sum(run_every_remedy(saved(content), flags) for content, flags in cases) > 300


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (table("name,x,y", "a,0,0 b,1,0 c,0,1 d,1,1"), {}),
        (table("x,y", "0,0 2,0 1,0"), {}),
        (table("client,a,b,c", "u,1,2,3 v,4,5,6 w,7,8,9"), {}),
        (table("client,north,south,east", "elm,5,5,5 oak,5,5,5 ash,5,5,5"), {}),
        (table("client,population,size,mean", "u,4,9,6 v,8,3,6"), {}),
        (table("FID,x,y", "0,5,5 1,7,2 2,3,3"), {}),
        (given("facility-named-total.csv"), DISTANCES),
        (given("networkx-edges.csv"), {}),
    ],
)
def test_a_plain_table_raises_no_doubt(saved, content, flags):
    assert read_instance(saved(content), **flags).notes == ()


def test_a_remedy_works_as_typed_on_the_command_line(cli):
    refused = cli("round", INPUTS / "pivot-margins.csv", "--k", 1)
    assert (refused.returncode, refused.stdout) == (2, "")
    flags = re.search(r"Give (.*) to leave that out", refused.stderr)[1].split()
    assert "Best: cost 105 " in cli("round", INPUTS / "pivot-margins.csv", "--k", 1, *flags).stdout
