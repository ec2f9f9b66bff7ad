import json
import re
from pathlib import Path

import numpy as np
import pytest

from bipoint import InputError, round_file, round_points
from bipoint.files.published import BEST_G
from bipoint.rounding.formats.reading import read_instance

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
POINTS, DISTANCES = {"format": "points"}, {"format": "distances"}
LINE = [[0, 1, 9], [1, 0, 8], [9, 8, 0]]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("name", "k", "flags", "facility", "cost"),
    [
        ("numeric-id-points.csv", 2, POINTS, "10", 2),
        ("savetxt-header.csv", 1, POINTS, 3, 19),
        ("numeric-id-distances.csv", 1, {**DISTANCES, "names": "tract"}, "south", 140),
        ("client-population.csv", 1, {"weights": "population"}, "north", 420),
        ("client-population.csv", 1, {**DISTANCES, "columns": "north,south"}, "south", 140),
        ("condensed.txt", 1, {"format": "condensed"}, 2, 9),
        ("pandas-index-and-name.csv", 1, {}, "b", 10),
        ("r-write-table.txt", 1, {}, "b", 9),
        ("headerless-label.csv", 2, POINTS, 3, 1),
        ("arcgis-point-xy.csv", 1, {"format": "latlon"}, "b", pytest.approx(2027.11, abs=0.005)),
        ("census-xy.csv", 1, {}, "b", 10),
        ("networkx-edges.csv", 1, {}, "b", 9),
        ("explicit.tsp", 1, {}, 2, 9),
        ("first-column-counts.csv", 1, DISTANCES, 1, 6),
        ("facility-named-total.csv", 1, DISTANCES, "total", 13),
        ("facility-named-total.csv", 1, {}, "total", 13),
    ],
)
def test_what_other_tools_write(name, k, flags, facility, cost):
    result = round_file(INPUTS / name, k, **flags)
    assert facility in result.facilities
    assert result.cost == cost


@pytest.mark.parametrize(
    ("content", "flags", "names"),
    [
        ("x,y,StoreID\n0,0,7\n1,0,3\n9,0,5\n", {}, ["7", "3", "5"]),
        ("FID,POINT_X,POINT_Y,NAME\n0,0,0,a\n1,1,0,b\n2,9,0,c\n", {}, "abc"),
        (",town,x,y\n4,a,0,0\n7,b,1,0\n8,c,9,0\n", {}, "abc"),
        (",Unnamed: 0,site,x,y\n0,0,7,0,0\n1,1,3,1,0\n2,2,5,9,0\n", {}, ["7", "3", "5"]),
        ("id,name,x,y\n7,a,0,0\n3,b,1,0\n5,c,9,0\n", {}, ["7", "3", "5"]),
        ("town,x,y\na,0,0\n12,1,0\nc,9,0\n", {}, ["a", "12", "c"]),
        ("x,y,store\n0,0,7\n1,0,3\n9,0,5\n", {}, ["7", "3", "5"]),
        ("X,x,y\n1,0,0\n2,1,0\n3,9,0\n", {}, [1, 2, 3]),
        ("name,UTMX,UTMY\na,0,0\nb,1,0\nc,9,0\n", {}, "abc"),
        ("name,cx,cy,area\na,0,0,4.5\nb,1,0,7\nc,9,0,4\n", {}, "abc"),
        ("name,pop_x,pop_y,x,y\na,5,6,0,0\nb,7,7,1,0\nc,2,1,9,0\n", {}, "abc"),
        ("name,x,y,z_score\na,0,0,.5\nb,1,0,-1\nc,9,0,2\n", {}, "abc"),
        ("name,X Coordinate,Y Coordinate,zip\na,0,0,7\nb,1,0,7\nc,9,0,8\n", {}, "abc"),
        ("x,y,cluster\n0.5,0,1\n1.5,0,1\n9.5,0,2\n", POINTS, [1, 2, 3]),
        ("3\n0 0\n1 0\n9 0\n", POINTS, [1, 2, 3]),
        ("3\nx,y\n0,0\n1,0\n9,0\n", {}, [1, 2, 3]),
        ("3 2\n0 1 9\n1 0 8\n9 8 0\n", DISTANCES, [1, 2, 3]),
        ("3\na 0 1 9\nb 1 0 8\nc 9 8 0\n", {}, [1, 2, 3]),
        ("Towns,2020\nx,y\n0,0\n1,0\n9,0\n7,7\n", {"skip": [1, 6]}, [1, 2, 3]),
        ("x,y,label\n0,0,1\n1,0,1\n9,0,2\n", {}, [1, 2, 3]),
        ("0,1,label\n0.0,0.0,u\n1.0,0.0,u\n9.0,0.0,v\n", {"header": True, **POINTS}, [1, 2, 3]),
        ("a,0,0\nb,1,0\nc,9,0\n", POINTS, "abc"),
        ("0 0 a\n1 0 b\n9 0 c\n", POINTS, "abc"),
        ("7 0 0\n3 1 0\n5 9 0\n", {"names": 1, **POINTS}, ["7", "3", "5"]),
        ("# made by a script\n# id x y\n7 0 0\n3 1 0\n5 9 0\n", {}, ["7", "3", "5"]),
        ("# x,y\n0 0\n1 0\n9 0\n", {}, [1, 2, 3]),
        ("# x,y,\n0,0,\n1,0,\n9,0,\n", {}, [1, 2, 3]),
        (",name,x\n0.0,a,0\n1.0,b,1\n2.0,c,9\n", {}, "abc"),
        ("#id,x,y\n7,0,0\n3,1,0\n5,9,0\n", {}, ["7", "3", "5"]),
        ("# town coordinates\n0 0\n1 0\n9 0\n", POINTS, [1, 2, 3]),
        ("0,0\n1,0\n9,0\n", POINTS, [1, 2, 3]),
        ('"name" "x" "y"\n"1" "a" 0 0\n"2" "b" 1 0\n"3" "c" 9 0\n', {}, "abc"),
        ('"x"\n"4" 0\n"7" 1\n"8" 9\n', {}, ["4", "7", "8"]),
        ("x\ty\n1\t0\t0\n2\t1\t0\n3\t9\t0\n", {}, "123"),
        ('"1" "2" "3"\n"1" 0 1 9\n"2" 1 0 8\n"3" 9 8 0\n', {}, "123"),
        ("a b c\na 0 1 9\nb 1 0 8\nc 9 8 0\n", {}, "abc"),
        (",0,1,2\n0,0,1,9\n1,1,0,8\n2,9,8,0\n", {}, "012"),
        ("from,7,3,5\n7,0,1,9\n3,1,0,8\n5,9,8,0\n", {}, ["7", "3", "5"]),
        (",pop,id,x\npop,0,1,9\nid,1,0,8\nx,9,8,0\n", {}, ["pop", "id", "x"]),
        ("client,depot,store,w2\nu,0,1,9\nv,1,0,8\nw,9,8,0\n", {}, ["depot", "store", "w2"]),
        ("0,1,2\n0,1,9\n1,0,8\n9,8,0\n", {"header": True, **DISTANCES}, "012"),
        ("1,9,8\n", {"format": "condensed"}, [1, 2, 3]),
        ("k,e,n,junk\na,0,0,4\nb,1,0,5\nc,9,0,4\n", {"columns": ["E", 3], "names": "k"}, "abc"),
        ("name,junk,a,b,c\nu,5,0,1,9\nv,5,1,0,8\nw,6,9,8,0\n", {"columns": "3-5", **DISTANCES}, "abc"),
    ],
)
def test_one_instance_in_many_layouts(saved, content, flags, names):
    instance = read_instance(saved(content), **flags).instance
    assert (instance.distances.tolist(), list(instance.facility_names)) == (LINE, list(names))
    assert instance.weights.tolist() == [1, 1, 1]


@pytest.mark.parametrize(("content", "shape"), [("north\n1\n9\n8\n", (1, 3)), ("a,b,c\n1,9,8\n", (3, 1))])
def test_titled_facilities_are_no_condensed_table(saved, content, shape):
    assert read_instance(saved(content), "distances").instance.distances.shape == shape


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("a,0,NA\nb,1,0\nc,9,0\n", POINTS, "line 1, column 3: 'NA' is not a number"),
        ("north,south\n4,9\nNA,3\n7,2\n", DISTANCES, "line 3, column 1: 'NA' is not a number"),
        ("0,NA,a\n1,0,b\n", POINTS, "line 1, column 2: 'NA' is not a number"),
        ("name,x,y\na,0,0,5\nb,1,0,7\n", {}, "line 2 has 4 cells, but line 1 has 3"),
        ("1\n9\n", {"format": "condensed"}, "n(n-1)/2 for n points, but there are 2"),
        ("x,y\n0,0\n", {"columns": "x,q"}, "--columns: there is no column 'q'; the file has x, y"),
        ("x,y\n0,0\n", {"weights": 3}, "--weights: there is no column '3'"),
        ("x,y\n0,0\n", {"weights": [1]}, "--weights takes the title or the position of one column"),
        ("x,y\n0,0\n", {"columns": "x,y", "weights": "y"}, "column 'y' is given twice"),
        ("x,y\n0,0\n", {"columns": ""}, "--columns names no column"),
        ("x,y,n\n0,0,-1\n", {"weights": "n"}, "the weight of client 1 is negative"),
        ("x,y\n0,0\n", {"skip": 9}, "--skip: the file has no line '9'"),
        ("x,y\n0,0\n", {"weights": "1-2"}, "--weights takes one column, not '1-2'"),
        ("x,y,k\n0,0,a\n1,0,a\n", {"columns": "x,y", "names": "k"}, "line 3: a second row is named 'a'"),
        ("2 1 1\n1 2 1\n", {"format": "pmed", "names": 1}, "a pmed file has no columns"),
    ],
)
def test_refusals(saved, content, flags, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_instance(saved(content), **flags)


def test_a_column_of_weights_acts_as_repeated_clients(saved):
    random = np.random.default_rng(0)
    table, counts = random.integers(100, 200, (40, 25)) + random.random((40, 25)), random.integers(1, 6, 40)
    titles, rows = ",".join(f"f{at}" for at in range(25)), [",".join(map(str, row)) for row in table]
    weighted = "\n".join(
        [f"n,{titles}", *(f"{count},{row}" for count, row in zip(counts, rows, strict=True))]
    )
    repeated = "\n".join([titles, *np.repeat(rows, counts)])
    for k in (3, 7, 11):
        one = round_file(saved(weighted), k, weights="n", **DISTANCES)
        other = round_file(saved(repeated), k, **DISTANCES)
        assert (one.f1, one.f2, one.facilities) == (other.f1, other.f2, other.facilities)
        figures = [[(run.cost, run.bound) for run in (*each.algorithms, each.star)] for each in (one, other)]
        assert np.allclose(*figures)
        assert one.cost != round_file(saved(weighted), k, columns="2-26", **DISTANCES).cost


def test_m_stands_for_the_published_breakpoints():
    assert round_points(LINE, 2, m=4).g == tuple(BEST_G[4].split(","))
    assert round_points(LINE, 2) == round_points(LINE, 2, m=3)
    with pytest.raises(InputError, match="not both"):
        round_points(LINE, 2, m=2, g="0.5")


def test_every_run_says_how_it_read_the_file(cli, saved):
    path = saved("year,site,x,y,population\n2020,10,0,0,1\n2020,900,1,0,1\n2021,11,10,0,50\n")
    flags = ["--k", 1, "--columns", "x,y", "--names", "site", "--weights", "population", "--m", 2]
    assert cli("round", path, *flags).stdout.splitlines()[:5] == [
        "Read 3 clients and 3 facilities in the format points (distances: Euclidean)",
        "  coordinates: x, y",
        "  names: site",
        "  weights: population",
        "  ignored: year",
    ]
    fields = json.loads(cli("round", path, *flags, "--json").stdout)
    assert (fields["facilities"], fields["cost"], fields["g"]) == (["11"], 19, ["0.6586"])
    assert fields["reading"] == {
        "format": "points",
        "clients": 3,
        "facilities": 3,
        "distance": "Euclidean",
        "columns": ["x", "y"],
        "names": "site",
        "weights": "population",
        "ignored": ["year"],
        "header": 1,
    }
