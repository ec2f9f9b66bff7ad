"""A pandas table means what its CSV would."""

import linecache
import re
import subprocess
import sys
import warnings

import numpy as np
import pytest

from bipoint import InputError, round_distances, round_file, round_points

pd = pytest.importorskip("pandas")

TABLE = pd.DataFrame({"north": [4, 8, 7], "south": [9, 3, 6]}, index=["elm", "oak", "ash"])
TOWNS = pd.DataFrame({"x": [0, 3, 6], "y": [0, 4, 8], "weight": [1, 1, 50]}, index=["a", "b", "c"])
PLAIN = TOWNS[["x", "y"]]
WEIGHTS = {"oak": 100, "elm": 1, "ash": 1}

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (TABLE, {"weights": pd.Series(WEIGHTS)}),
        (TABLE, {"weights": pd.Series({**WEIGHTS, "fir": 7})}),
        (TABLE, {"weights": WEIGHTS}),
        (TABLE, {"weights": [1, 100, 1]}),
        (TABLE.astype("Int64"), {"weights": pd.Series(WEIGHTS, dtype="Float64")}),
        (TABLE.astype(str), {"weights": WEIGHTS}),
        (TABLE.assign(demand=[1, 100, 1]), {}),
        (TABLE.assign(pupils=[1, 100, 1]), {"weights": "pupils"}),
        (TABLE.assign(pupils=[1, 100, 1]), {"weights": WEIGHTS, "columns": ["north", "south"]}),
        (TABLE.assign(pupils=[1, 100, 1]), {"weights": pd.Series([1, 100, 1], TABLE.index, name="pupils")}),
        (TABLE.rename_axis("town").reset_index(), {"weights": pd.Series(WEIGHTS)}),
        (TABLE.rename_axis("town").reset_index(), {"weights": pd.Series([1, 100, 1])}),
        (TABLE.set_axis([2, 0, 1]), {"weights": pd.Series([100, 1, 1])}),
        (TABLE.assign(north=[8, 8, 7]).set_axis([5, 5, 6]), {"weights": pd.Series([1, 100, 1], [5, 5, 6])}),
        (TABLE.stack().rename("km").reset_index(), {"weights": pd.Series(WEIGHTS)}),
    ],
)
def test_weights_match_by_label(table, options):
    result = round_distances(table, 1, **options)
    assert (result.cost, result.labels) == (315, ("south",))
    assert result.reading.format == "long" or table.columns[result.facilities[0]] == "south"


@pytest.mark.parametrize(
    "table",
    [
        TOWNS,
        TOWNS.rename_axis("name").reset_index(),
        TOWNS.rename(columns={"x": "lon", "y": "lat"}),
        TOWNS.rename(columns={"x": "POINT_X", "y": "POINT_Y", "weight": "Demand"}),
        TOWNS.reset_index(drop=True).assign(id=[7, 3, 5]),
    ],
)
def test_points_give_what_their_csv_gives(table, tmp_path):
    table.to_csv(tmp_path / "towns.csv")
    result, saved = round_points(table, 1), round_file(tmp_path / "towns.csv", 1)
    assert (result.cost, tuple(map(str, result.labels))) == (saved.cost, saved.facilities)
    assert result.facilities == (2,)


def test_a_weight_is_no_coordinate():
    assert round_points(TOWNS, 1).cost == 15


def test_beside_titled_coordinates_a_count_is_ignored_and_a_real_number_counts():
    with pytest.warns(UserWarning, match="'people' is ignored. Give weights='people'"):
        result = round_points(PLAIN.reset_index(drop=True).assign(people=[1, 2, 50]), 1)
    assert (result.cost, result.labels) == (10, (1,))
    with pytest.warns(UserWarning, match="'height' is read as a coordinate"):
        assert round_points(PLAIN.assign(height=[0.5, 12.5, 24.5]), 1).cost == 26


def test_titles_of_two_levels():
    assert round_distances(pd.concat({"km": TABLE}, axis=1), 1).labels == (("km", "south"),)


FAR, NEAR = np.array([3000, 3100], "m8[s]"), np.array([90_000, 150_000], "m8[ms]")


@pytest.mark.parametrize(
    ("columns", "options", "cost"),
    [
        *(({"near": NEAR.astype(f"m8[{unit}]")}, {}, 240) for unit in ("s", "ms", "us", "ns")),
        ({"near": pd.Categorical(NEAR)}, {}, 240),
        ({"near": pd.Series(NEAR.tolist(), dtype=object)}, {}, 240),
        ({"near": NEAR.astype("m8[s]"), "late": NEAR}, {"columns": "far,near"}, 240),
        ({"near": NEAR, "weight": np.array([2000, 2000], "m8[ms]")}, {}, 480),
    ],
)
def test_durations_count_in_seconds(columns, options, cost):
    result = round_distances(pd.DataFrame({"far": FAR, **columns}), 1, **options)
    assert (result.labels, result.cost, result.reading.distance) == (("near",), cost, "as given, in s")


def test_durations_of_pairs_count_in_seconds():
    pairs = pd.DataFrame({"client": "a", "facility": ["n", "s"], "time": pd.to_timedelta([14, 20], "min")})
    assert round_distances(pairs, 1).cost == 840


def test_bare_numbers_beside_durations_are_taken_as_seconds_with_a_warning():
    with pytest.warns(UserWarning, match="column 'north' holds bare numbers"):
        assert round_distances(TABLE.assign(south=pd.to_timedelta([9, 3, 6], "s")), 1).cost == 18


@pytest.mark.parametrize("titles", [["a", "a", "a.1"], ["a", " a", "a.1"], ["a.1", "a", "a"], ["", "", ".1"]])
def test_repeated_titles_clash_with_no_other(titles):
    for best, row in enumerate([[1.5, 2, 2], [2, 1.5, 2], [2, 2, 1.5]]):
        table = pd.DataFrame([row], ["elm"], titles)
        with warnings.catch_warnings(action="ignore"):
            result = round_distances(table, 1)
        assert (result.facilities, result.labels) == ((best,), (titles[best],))


def test_a_warning_points_at_the_line_of_the_call(tmp_path):
    (tmp_path / "table").write_text("0,4\n4,0\n")
    with pytest.warns(UserWarning) as caught:
        round_file(tmp_path / "table", 1)
        round_points(PLAIN.assign(height=[0.5, 12.5, 24.5]), 1)
        round_distances([[0, 1, 9], [1, 0, 1], [9, 1, 0]], 1)
    lines = [linecache.getline(warning.filename, warning.lineno) for warning in caught]
    assert [line.split("(")[0].strip() for line in lines] == ["round_file", "round_points", "round_distances"]


def test_durations_as_objects_and_in_lists():
    objects = pd.DataFrame({"far": FAR, "near": pd.Series(NEAR.tolist(), dtype=object)})
    assert round_distances(objects, 1).labels == ("near",)
    assert round_distances(list(zip(FAR, NEAR, strict=True)), 1).cost == 240_000


@pytest.mark.parametrize("ends", [["a", "b"], [1, 2]])
def test_of_several_costs_the_caller_chooses(ends):
    pairs = pd.DataFrame({"client": 7, "facility": ends, "weg": [1, 2], "zeit": [4, 3]})
    with pytest.warns(UserWarning, match="'zeit' is ignored"):
        (warning,) = round_distances(pairs, 1).warnings
    offered = re.findall(r" columns='(\S+)'", warning)
    assert [round_distances(pairs, 1, columns=columns).labels[0] for columns in offered] == ends


@pytest.mark.parametrize(
    "index",
    [
        [10, 30, 20],
        [0.5, 1.5, 2.5],
        ["u", "u", "v"],
        pd.date_range("2020-01-01", periods=3),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    ],
)
def test_any_index_gives_the_labels_and_is_no_coordinate(index):
    result = round_points(PLAIN.set_axis(index), 1)
    assert (result.facilities, result.labels, result.cost) == ((1,), (index[1],), 10)


def test_a_table_without_titles_gives_what_its_array_gives():
    points = np.random.default_rng(0).random((20, 3)).astype(np.float32)
    assert round_points(pd.DataFrame(points), 4) == round_points(points, 4)
    assert round_points(pd.DataFrame(points, columns=["a", "a", ""]), 4) == round_points(points, 4)
    assert round_points(points, 4).labels is None


def test_own_sets_go_by_position_or_by_label():
    by_label = round_points(TOWNS, 2, f1=["a"], f2=["a", "b", "c"])
    assert by_label == round_points(TOWNS, 2, f1=[0], f2=[0, 1, 2])


def test_an_edge_list_is_a_graph():
    edges = pd.DataFrame({"source": [1, 2, 1], "target": [2, 3, 3], "weight": [4, 5, 20]})
    result = round_distances(edges, 1)
    assert (result.labels, result.cost) == ((2,), 9)


@pytest.mark.parametrize(
    ("source", "site", "cost", "warning"),
    [
        ([1, 1, 3, 3], [1, 2, 3, 1], 7, "read as a facility, since .* no row gives"),
        ([1, 2, 2, 2], [1, 2, 2, 1], 6, "read as a facility, since .* a second distance"),
        ([1, 1, 2, 2], [3, 4, 3, 4], 4, "each row is read as a client, a facility and their distance"),
    ],
)
def test_numbers_under_source_and_site_are_pairs_only_if_they_can_be_and_a_warning_says_which(
    source, site, cost, warning
):
    table = pd.DataFrame({"source": source, "site": site, "plant": [2, 3, 2, 3]})
    with warnings.catch_warnings(action="ignore"):
        result = round_distances(table, 1, columns=list(table))
    assert result.cost == cost and any(re.search(warning, text) for text in result.warnings)


def test_names_under_source_and_site_can_only_be_pairs():
    table = pd.DataFrame({"source": list("aabb"), "site": list("xyxy"), "plant": [2, 3, 2, 3]})
    result = round_distances(table, 1, columns=list(table))
    assert (result.labels, result.cost) == (("x",), 4) and not result.warnings
    with pytest.raises(InputError, match="no row gives the distance from client 'b' to facility 'y'"):
        round_distances(table[:3], 1, columns=list(table))


def test_weights_without_labels_are_taken_in_order_with_a_warning():
    with pytest.warns(UserWarning, match="taken in order"):
        assert round_distances(TABLE, 1, weights=pd.Series([1, 100, 1])).cost == 315


def test_remedies_are_keywords_that_work():
    table = TABLE.assign(pupils=[1, 100, 1])
    with warnings.catch_warnings(action="ignore"):
        offered = round_distances(table, 1).warnings[0].partition(". Give ")[2].split("; or ")
        keywords = [dict(re.findall(r"(\w+)='(\S+)'", remedy)) for remedy in offered]
        assert [round_distances(table, 1, **more).cost for more in keywords] == [315, 18, 18]
        assert "--" not in "".join(offered)


def test_the_margins_of_a_pivot_table_are_named():
    pairs = TABLE.stack().rename("km").reset_index()
    with pytest.warns(UserWarning, match=r"row 3 \('All'\) may be the mean .* and drop the row"):
        round_distances(pairs.pivot_table("km", "level_0", "level_1", margins=True), 1)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE, {"weights": {"oak": 1, "elm": 1}}, "there is no weight for client 'ash'"),
        (TABLE, {"weights": pd.Series(1, ["oak", "oak", "ash"])}, "more than one weight for client 'oak'"),
        (TABLE, {"weights": {**WEIGHTS, "ash": -1}}, "the weight of client ash is negative"),
        (TABLE, {"weights": "pupils"}, "weights: there is no column 'pupils'"),
        (TABLE.assign(south=[9, None, 6]), {}, "from client oak to facility south is NaN"),
        (TABLE.assign(south=[9, "far", 6]), {}, "row 1, column 3: 'far' is not a number"),
        (TABLE, {"weights": "line 7 --names"}, "there is no column 'line 7 --names'"),
        (TABLE[:0], {}, "the table is empty"),
        (TABLE.to_numpy(), {"columns": "north"}, "for a pandas table"),
    ],
)
def test_bad_tables_are_explained(table, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        round_distances(table, 1, **options)


def test_arrays_need_no_pandas():
    program = "import sys, bipoint; bipoint.round_points([[0], [1]], 1); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
