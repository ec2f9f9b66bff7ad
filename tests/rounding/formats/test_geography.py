import re
from itertools import pairwise
from math import pi
from textwrap import fill

import numpy as np
import pytest

from bipoint import InputError, round_file, round_points
from bipoint.rounding.formats.reading import read_instance

DEGREE = 6371.0088 * pi / 180
# From G. Reinelt's TSPLIB, which gives 3323 as the length of this, the shortest tour.
BURMA14 = (
    "16.47 96.10, 16.47 94.44, 20.09 92.54, 22.39 93.37, 25.23 97.24, 22.00 96.05, 20.47 97.02, "
    "17.20 96.29, 16.30 97.38, 14.05 98.12, 16.53 97.38, 21.52 95.59, 19.41 97.13, 20.09 94.55"
)
BURMA14_TOUR = [1, 2, 14, 3, 4, 5, 6, 12, 7, 13, 8, 11, 9, 10, 1]


def tsplib(kind, points, more=""):
    nodes = [f" {node} {point}" for node, point in enumerate(points.split(", "), start=1)]
    head = f"NAME : t\nCOMMENT : a, b: c\nTYPE: TSP\nDIMENSION: {len(nodes)}\nEDGE_WEIGHT_TYPE : {kind}\n"
    return head + "NODE_COORD_SECTION\n" + "\n".join(nodes) + f"\n{more}EOF\n"


def explicit(layout, numbers):
    head = f"DIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{fill(numbers, 9)}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF\n"


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("name,lat,lon\na,60,10\nb,60,-170\nc,0,10\n", {}),
        ("client,Longitude,Latitude\na,10,60\nb,190,60\nc,10,0\n", {}),
        ("stop_id,stop_lat,stop_lng\n7,60,10\n3,60,-170\n5,0,10\n", {}),
        ("x,y,lon,lat\n1,2,10,60\n3,4,-170,60\n5,6,10,0\n", {"columns": "lon,lat"}),
        ("X,Y\n10,60\n-170,60\n10,0\n", {"format": "latlon"}),
        ("POINT_X,POINT_Y\n10,60\n-170,60\n10,0\n", {"format": "latlon"}),
        ("ycoord,xcoord\n60,10\n60,-170\n0,10\n", {"format": "latlon"}),
        ("centroidX,centroidY\n10,60\n-170,60\n10,0\n", {"format": "latlon", "columns": "1-2"}),
        ("Easting,Northing\n10,60\n-170,60\n10,0\n", {"format": "latlon"}),
        ("x1,x2\n60,10\n60,-170\n0,10\n", {"format": "latlon"}),
        ("60,10\n60,-170\n0,10\n", {"format": "latlon"}),
    ],
)
def test_degrees_give_great_circles(saved, content, flags):
    instance, reading, _, notes = read_instance(saved(content), **flags)
    assert np.allclose(instance.distances / DEGREE, [[0, 60, 60], [60, 0, 120], [60, 120, 0]])
    assert (reading.format, notes) == ("latlon", ())


def test_great_circles_are_accurate_from_metres_to_antipodes():
    assert round_points([[0, 179.999995], [0, -179.999995]], 1, latlon=True).cost == pytest.approx(
        DEGREE / 1e5
    )
    assert round_points([[30, 20], [-30, -160]], 1, latlon=True).cost == pytest.approx(180 * DEGREE)
    with pytest.raises(InputError, match="the latitude of point 1 is 120, outside -90 to 90"):
        round_points([[0, 0], [120, 30]], 1, latlon=True)


def test_format_points_stays_euclidean_with_a_warning(saved):
    with pytest.warns(UserWarning, match="--format latlon --columns lat,lon for great circles"):
        assert round_file(saved("lat,lon\n0,0\n3,4\n"), 1, format="points").cost == 5


@pytest.mark.parametrize(
    ("kind", "points", "distances"),
    [
        ("EUC_2D", "0 0, 1.5 2, 1e0 1", [0, 3, 1]),
        ("CEIL_2D", "0 0, 3 4, 1 1", [0, 5, 2]),
        ("ATT", "0 0, 30 10, 10 0", [0, 10, 4]),
        ("MAN_2D", "0 0, 1.25 -1.25, 1.2 1.2", [0, 3, 2]),
        ("MAX_2D", "0 0, 1 -2.5, 1.4 1.2", [0, 3, 1]),
        ("EUC_3D", "0 0 0, 1 2 2, 1 1 1", [0, 3, 2]),
        ("MAN_3D", "0 0 0, 1 2 2, .4 .4 .4", [0, 5, 1]),
        ("MAX_3D", "0 0 0, 1 2 6.5, .4 .4 .4", [0, 7, 0]),
        ("GEO", "0 0, 0 -0.30, 0 0", [0, 56, 1]),
    ],
)
def test_tsplib_rounds_as_the_library_does(saved, kind, points, distances):
    instance, reading, _, _ = read_instance(saved(tsplib(kind, points)))
    assert instance.distances[0].tolist() == distances
    assert (reading.distance, instance.facility_names) == (f"TSPLIB's {kind}", [1, 2, 3])


@pytest.mark.parametrize(
    ("layouts", "numbers"),
    [
        ("UPPER_ROW LOWER_COL", "4 5 6 7 8 9"),
        ("LOWER_ROW UPPER_COL", "4 5 7 6 8 9"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 4 5 6 0 7 8 0 9 0"),
        ("LOWER_DIAG_ROW upper_diag_col", "0 4 0 5 7 0 6 8 9 0"),
        ("FULL_MATRIX", "9999 4 5 6 4 9999 7 8 5 7 9999 9 6 8 9 9999"),
    ],
)
def test_every_layout_of_an_explicit_matrix(saved, layouts, numbers):
    for layout in layouts.split():
        instance, reading, _, notes = read_instance(saved(explicit(layout, numbers)))
        assert instance.distances.tolist() == [[0, 4, 5, 6], [4, 0, 7, 8], [5, 7, 0, 9], [6, 8, 9, 0]]
        assert (reading.ignored, notes) == (("DISPLAY_DATA_SECTION",), ())


def test_the_rows_of_an_asymmetric_matrix_are_clients(saved):
    with pytest.warns(UserWarning, match="not a metric"):
        result = round_file(saved(explicit("FULL_MATRIX", "0 1 9 9  9 0 9 9  9 1 0 9  9 1 9 0")), 1)
    assert (result.facilities, result.cost) == ((2,), 3)


def test_the_published_tour_of_burma14(saved):
    distances = read_instance(saved(tsplib("GEO", BURMA14))).instance.distances
    assert sum(distances[i - 1, j - 1] for i, j in pairwise(BURMA14_TOUR)) == 3323


def test_rounding_to_the_nearest_integer_can_void_the_guarantee(saved):
    with pytest.warns(UserWarning, match="not a metric"):
        assert round_file(saved(tsplib("EUC_2D", "0 0, 1.4 0, 2.8 0")), 1).metric is False


def test_demands_weigh_on_request(saved):
    path = saved(tsplib("EUC_2D", "0 0, 1 0, 10 0", "DEMAND_SECTION\n3 50\n1 1\n2 1\nDEPOT_SECTION\n1\n-1\n"))
    with pytest.warns(UserWarning, match="DEMAND_SECTION is ignored. Give --weights demand"):
        assert round_file(path, 1).cost == 10
    result = round_file(path, 1, weights="demand")
    assert (result.cost, result.reading.ignored) == (19, ("DEPOT_SECTION",))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (explicit("", "4"), "EDGE_WEIGHT_FORMAT is '', not FULL_MATRIX"),
        (explicit("UPPER_ROW", "1 2 3 4 5"), "UPPER_ROW for 4 nodes takes 6 numbers, not 5"),
        (explicit("UPPER_ROW", "1 2 3 4 -5 6"), "from client 2 to facility 4 is negative"),
        (explicit("UPPER_ROW", "1 2 3 4 5 ?"), "'?' is not a number"),
        (explicit("UPPER_ROW", "1").replace(": 4", ": 99999"), "more than the limit of 20000"),
        (tsplib("XRAY1", "0 0 0"), "'XRAY1' is not supported; the types read are EUC_2D"),
        ("NODE_COORD_SECTION\n1 0 0\n", "EDGE_WEIGHT_TYPE is missing"),
        (tsplib("EUC_3D", "0 0"), "line 7: expected 4 numbers, not 3"),
        (tsplib("EUC_2D", "0 0, 1 x"), "line 8, column 3: 'x' is not a number"),
        (tsplib("EUC_2D", "0 0, 1 1").replace(" 2 1 1\n", ""), "announces 2 nodes, but 1 have coordinates"),
        (tsplib("EUC_2D", "0 0, 1 1").replace(" 2 1 1", " 1 1 1"), "line 8: node 1 comes twice"),
    ],
)
def test_tsplib_refusals(saved, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_instance(saved(content))
