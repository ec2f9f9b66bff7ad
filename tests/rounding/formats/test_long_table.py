import re
from pathlib import Path

import pytest

from bipoint import InputError, round_file
from bipoint.rounding.formats.reading import read_instance

ROWS = "1,7,40\n1,8,90\n2,8,30\n2,7,80\n3,7,70\n3,8,20\n"
LONG = {"format": "long"}


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("client,facility,distance\n" + ROWS, {}),
        ("client,facility,distance\n" + ROWS, {"format": "distances"}),
        ("client,facility,distance\n" + ROWS, {"columns": "client,facility,distance"}),
        ("InputID,TargetID,Distance\n" + ROWS + "1,7,40\n", {}),
        ("i,j,d\n" + ROWS, {}),
        ("kunde,lager,weg\n" + ROWS, LONG),
        (ROWS, LONG),
        ("client,facility,weg\n" + ROWS, {}),
        ("client,facility,weight\n" + ROWS, {}),
        ("site,Dist (km),origin_id\n" + re.sub(r"(.),(.*)", r"\2,\1", ROWS), {}),
        ("a,b,c,d\n" + re.sub(r"(.),(.*)", r"\2,0,\1", ROWS), {**LONG, "columns": "d,a,b"}),
        (",from,to,cost\n" + "".join(f"{at},{row}\n" for at, row in enumerate(ROWS.split())), {}),
    ],
)
def test_a_row_for_each_pair(saved, content, flags):
    instance, reading, _, notes = read_instance(saved(content), **flags)
    assert instance.distances.tolist() == [[40, 80, 70], [90, 30, 20]]
    assert (instance.client_names, instance.facility_names) == (["1", "2", "3"], ["7", "8"])
    assert (reading.format, reading.clients, reading.facilities, notes) == ("long", 3, 2, ())


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("from,to,distance,length\na,n,4,9\na,s,9,2\n", {}),
        ("from,to,km,duration\na,n,4,9\na,s,9,2\n", {}),
        ("from,to,travel_time,entry_cost\na,n,4,1\na,s,9,1\n", {}),
        ("a,n,4,9\na,s,9,2\n", LONG),
    ],
)
def test_a_first_column_with_no_real_rival_is_the_distance(saved, content, flags):
    instance, _, _, (note,) = read_instance(saved(content), **flags)
    assert instance.distances.tolist() == [[4], [9]] and "if it is a distance" in note


@pytest.mark.parametrize("fee", ["opening_cost", "entry_cost"])
@pytest.mark.parametrize("fees", ["5656", "5566", "0000"])
def test_what_one_end_fixes_is_no_distance(saved, fee, fees):
    rows = "a,n,{},4\na,s,{},9\nb,n,{},8\nb,s,{},3\n".format(*fees)
    instance, _, _, (note,) = read_instance(saved(f"client,facility,{fee},cost\n{rows}"))
    assert instance.distances.tolist() == [[4, 8], [9, 3]] and f"'{fee}' is ignored" in note


def test_after_a_fee_each_cost_that_varies_is_offered_and_none_is_taken():
    with pytest.raises(InputError) as refusal:
        round_file(Path(__file__).parents[2] / "data/inputs/several-costs.csv", 1)
    offered = re.findall(r"--columns origin_id,destination_id,(\w+) if", str(refusal.value))
    assert offered == ["network_cost", "total_cost"]


def test_a_lone_distance_with_units_is_named(saved):
    with pytest.raises(InputError, match="line 2, column 3: '4 km' is not a number"):
        read_instance(saved("from,to,km\na,n,4 km\na,s,9 km\nb,n,8 km\nb,s,3 km\n"), "long")


def test_weights_count_once_for_each_client(saved):
    path = saved("client,facility,distance,pop\na,n,4,5\na,s,9,5\nb,n,8,1\nb,s,3,1\n")
    with pytest.warns(UserWarning, match=r"column 'pop' is ignored\. Give --weights pop"):
        round_file(path, 1)
    result = round_file(path, 1, weights="pop")
    assert (result.facilities, result.cost) == (("n",), 28)


@pytest.mark.parametrize(
    "rows",
    ["a,b,1 a,c,9 b,c,8", "a,a,0 a,b,1 a,c,9 b,b,0 b,c,8 c,c,0", "a,b,1 b,a,1 a,c,9 c,a,9 b,c,8 c,b,8"],
)
def test_one_set_of_points_may_leave_out_the_diagonal_and_a_triangle(saved, rows):
    instance, _, _, notes = read_instance(saved("from,to,km\n" + rows.replace(" ", "\n")))
    assert instance.distances.tolist() == [[0, 1, 9], [1, 0, 8], [9, 8, 0]]
    assert "read as one set" in notes[0]


def test_composed_and_decomposed_accents_name_one_client(saved):
    instance = read_instance(saved("from,to,km\n\u00e9,n,4\ne\u0301,s,9\n")).instance
    assert instance.client_names == ["é"]


def test_facilities_named_by_letters_make_no_long_table(saved):
    path = saved("name,a,d,i,j\nu,1,2,3,3\nv,2,1,3,3\n")
    assert read_instance(path, "distances").instance.facility_names == ["a", "d", "i", "j"]


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("source,target,weight\na,b,1\nb,c,8\na,c,50\n", {}),
        ("source,target,weight\nb,a,1\nb,c,8\n", {}),
        ("from,to,km\na,b,1\nb,c,8\n", {}),
        ("von,nach,weg\na,b,1\nb,c,8\n", {}),
        ("u,v,weight\na,b,1\nb,c,8\n", {}),
        (",source,target,weight\n0,a,b,1\n1,b,c,8\n", {}),
        ("Source,Target,Type,Id,Weight\na,b,Undirected,0,1\nb,c,Undirected,1,8\n", {}),
        ("from,to,weight\na,b,3\nb,a,1\nb,c,8\nb,c,9\nc,c,4\n", {}),
        ("a b 1.0\nb c 8.0\na c 50.0\n", {}),
        ("a b {'weight': 1}\nb c {'weight': 8}\n", {}),
        ("from,to,km\na,b,1\nb,c,8\na,c,50\n", {"format": "edges"}),
        ("u,v,key,length\na,b,0,1\nb,c,0,8\n", {"format": "edges"}),
    ],
)
@pytest.mark.parametrize("names", ["abc", "567"])
def test_a_weighted_edge_list_is_a_graph(saved, content, flags, names):
    content = re.sub(r"\b[abc]\b", lambda end: names["abc".index(end[0])], content)
    # Between numbers, only titles or a flag tell an edge from a point.
    if names == "567" and not re.search("source|from", content, re.I):
        flags = {"format": "edges"}
    instance, reading, _, _ = read_instance(saved(content), **flags)
    order = [instance.facility_names.index(name) for name in names]
    assert instance.between(order, order).tolist() == [[0, 1, 9], [1, 0, 8], [9, 8, 0]]
    assert (reading.format, reading.distance, reading.weights) == ("edges", "shortest paths", None)


@pytest.mark.parametrize("twin", ["BERN", "Bern.", "Ｂern"])
def test_a_vertex_spelled_in_two_ways_is_named(saved, twin):
    (note,) = read_instance(saved(f"source,target,weight\na,Bern,1\n{twin},c,8\na,c,5\n")).notes
    assert "is spelled in two ways" in note


def test_a_whole_table_of_distances_is_not_shortened(saved):
    assert read_instance(saved("from,to,km\na,b,1\nb,c,8\na,c,50\n")).instance.distances.max() == 50


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("client,facility,distance\n1,1,4\n1,2,9\n2,2,3\n", "from client '2' to facility '1'"),
        ("client,facility,distance\n" + ROWS + "1,7,41\n", "line 8: a second distance from '1' to '7'"),
        ("from,to,cost,opening_cost\na,n,$4,5\na,s,$9,6\nb,n,$8,5\nb,s,$3,6\n", "'$4' is not a number"),
        ("client,facility,distance\na,n,4\na,,9\n", "line 3: the facility has no name"),
        ("client,facility,distance\na,n,4\na,s,-9\n", "line 3: the distance is negative"),
        ("client,facility,distance,weight\na,n,4,1\na,s,9,2\n", "line 3: a second weight for client 'a'"),
        ("from,to,km,weight\na,b,1,1\na,c,9,1\nb,c,8,2\n", "'c' is the client of no row"),
        ("source,target,weight\na,b,1\nc,d,2\n", "no path joins vertex a and vertex c"),
        ("source,target,weight\na,b,1\nb,c,-2\n", "line 3: the distance is negative"),
        ("origin,destination,km\n1,1,4\n1,2,9\n2,2,3\n", "from client '2' to facility '1'"),
    ],
)
def test_refusals(saved, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_instance(saved(content))
