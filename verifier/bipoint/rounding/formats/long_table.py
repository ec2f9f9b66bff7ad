"""Tables with a row for each pair: a client, a facility and their distance, or an edge and its length."""

from dataclasses import replace
from itertools import product
from unicodedata import normalize

from bipoint.model.errors import InputError, quoted, require
from bipoint.rounding.formats import titles
from bipoint.rounding.formats.doubts import EDGES, can_weigh, of_ignored
from bipoint.rounding.formats.graphs import shortest_paths
from bipoint.rounding.formats.request import Doubt, Loaded, Request
from bipoint.rounding.formats.roles import Roles, stated_roles
from bipoint.rounding.formats.table import Table
from bipoint.rounding.instance import colocated_instance, from_distances, require_values

Pairs = dict[tuple[str, str], float]
_ONE_SET = "clients and facilities are read as one set: a missing d(a,a) is 0, and d(b,a) is d(a,b)"
_GRAPH = "the rows are read as the edges of an undirected graph, and distances are shortest paths"


def looks_long(table: Table, request: Request) -> bool:
    """Whether two columns name the ends of pairs, and the rows are not one for each client."""
    open_to_it = request.format == "auto" or (request.format == "distances" and request.columns is None)
    if request.names is not None or not open_to_it:
        return False
    roles = stated_roles(table, request)
    ends, rest, titled = _ends(roles)
    if len(ends) < 2 or not (rest or roles.weights is not None):
        return False
    origins, texts = table.cells(ends[0]), all(map(table.is_text, ends))
    repeats, shared = len(set(origins)) < len(origins), not set(origins).isdisjoint(table.cells(ends[1]))
    # Numbered ends may have no repeat, as along a path. Under `client` they are a table of distances.
    edges = not request.is_explicit and not titles.is_name(table.title(ends[0])) and (shared or not rest)
    if titled and any(titles.is_distance(table.title(at)) for at in rest):
        # Among many facilities, some may be called d, i and j.
        lettered = len(table.used) > 4 and len(table.title(ends[1])) == 1
        return not lettered and (repeats or edges or table.is_text(ends[1]))
    if request.columns or titles.coordinates({at: table.title(at) for at in table.used}):
        return bool(request.columns) and titled and texts
    if titled:
        return edges or (repeats and (texts or not request.is_explicit))
    return texts and (repeats or shared) and len(rest) < 2


def read_long_table(table: Table, request: Request) -> Loaded:
    require(request.names is None, f"pairs have no names but their ends: give {request.dashes}columns")
    roles = _long_roles(table, request)
    pairs, demand, faults = _pairs(roles)
    clients, facilities = (list(dict.fromkeys(names)) for names in zip(*pairs, strict=True))
    points = list(dict.fromkeys([*clients, *facilities]))
    # The ends are one set if they share names, and no name is at a distance from itself.
    one_set = len(points) < len(clients) + len(facilities) and not any(pairs.get((at, at)) for at in points)
    links = len({frozenset(pair) for pair in pairs if pair[0] != pair[1]}) if one_set else 0
    absent = next((pair for pair in product(clients, facilities) if pair not in pairs), None)
    complete, doubts = not absent or 2 * links == len(points) * (len(points) - 1), []
    _, facility, distance = roles.titles
    is_graph = titles.is_weight(distance) or (one_set and not (complete and titles.is_distance(distance)))
    if roles.format == "edges" or (is_graph and request.format == "auto" and facility.lower() != "facility"):
        if request.format == "auto" and not titles.is_weight(distance):
            doubts.append(Doubt(_GRAPH, EDGES))
        if faults or any(pairs.get(pair[::-1], length) != length for pair, length in pairs.items()):
            doubts.append(Doubt("two vertices are joined by edges of different lengths; the shortest counts"))
        spelled = {normalize("NFKC", name).casefold().rstrip("."): name for name in points}
        if twins := set(points).difference(spelled.values()):
            doubts.append(Doubt(f"{quoted(min(twins))} is spelled in two ways, and counts as two vertices"))
        roles = replace(roles, format="edges")
        instance = colocated_instance(shortest_paths(pairs, points), _weights(demand, points), points)
    else:
        if absent and not complete:
            origin, target = map(quoted, absent)
            faults.append(f"no row gives the distance from client {origin} to facility {target}")
        if faults:
            raise request.refusal(faults[0], EDGES if one_set else {})
        if absent:
            doubts.append(Doubt(_ONE_SET, EDGES))
        # In one order, the table is seen to be that of one set of points.
        if absent or set(clients) == set(facilities):
            clients = facilities = points
        matrix = [[pairs.get((a, b), pairs.get((b, a), 0)) for b in facilities] for a in clients]
        instance = from_distances(matrix, _weights(demand, clients), facilities, clients)
    notes = request.settle([*table.doubts, *of_ignored(roles, request), *doubts])
    return Loaded(instance, roles.reading(instance), notes=notes)


def _ends(roles: Roles) -> tuple[list[int], list[int], bool]:
    """The columns of the two ends, the other columns with numbers, and whether titles mark the ends."""
    table, columns = roles.table, roles.values or roles.ignored
    if table.header and len(table.used) > 3 and not roles.values:
        columns = [column for column in columns if not titles.is_index(table.title(column))]
    clients = [column for column in columns if titles.is_client(table.title(column))]
    facilities = [column for column in columns if titles.is_facility(table.title(column))]
    ends = [clients[0], facilities[0]] if clients and facilities else columns[:2]
    rest = [column for column in columns if column not in ends and not table.is_text(column)]
    return ends, rest, bool(clients and facilities)


def _long_roles(table: Table, request: Request) -> Roles:
    roles = replace(stated_roles(table, request), format="edges" if request.format == "edges" else "long")
    # With --format, the order of --columns is the user's last word.
    if request.columns is None or request.format == "auto":
        ends, rest, _ = _ends(roles)
        roles, weights = replace(roles, values=ends), roles.weights
        titled = [column for column in rest if titles.is_distance(table.title(column))]
        # NetworkX and igraph call an edge's length its weight.
        of_clients = titled or (rest and (request.format == "long" or titles.is_name(table.title(ends[0]))))
        if weights is not None and not request.weights and (roles.format == "edges" or not of_clients):
            roles, titled = replace(roles, weights=None), [*titled, weights]
        roles = replace(roles, values=ends + _distance(roles, titled, rest, request))
    require(len(roles.values) == 3, "a table of pairs needs three columns: its two ends, and their distance")
    return roles


def _distance(roles: Roles, titled: list[int], rest: list[int], request: Request) -> list[int]:
    """The first candidate. In a table of all pairs, what one end alone fixes is no distance, but a fee."""
    table, ends = roles.table, roles.values
    # A distance with units in its cells gets its error, rather than give way to a fee.
    worded = [at for at in roles.ignored if titles.is_distance(table.title(at)) and table.is_text(at)]
    pool = (titled or rest) + ([] if request.columns else worded)
    first = (titled or [column for column in rest if not can_weigh(roles, column)] or pool)[:1]
    varying = [at for at in pool if all(table.count(end, at) > table.count(end) for end in ends)]
    sure = not varying or first[0] in varying or titles.says_distance(table.title(first[0]))
    if sure or table.header is None or not table.pairs_up(*ends):
        return first
    offers = {f"if {table.describe(at)} is the distance": roles.flags([*ends, at]) for at in varying}
    if len(varying) > 1:
        raise request.refusal(f"{table.describe(*varying)} could be the distance", offers)
    return varying


def _pairs(roles: Roles) -> tuple[Pairs, dict[str, float], list[str]]:
    """The least distance of each pair, the clients' weights, and where a pair has a second distance."""
    table, (client, facility, distance) = roles.table, roles.values
    numbers = table.numbers([distance], roles.weights)
    require_values(numbers, lambda at, of: f"{table.body[at].place}: the {('distance', 'weight')[of]}")
    pairs: Pairs = {}
    demand: dict[str, float] = {}
    repeats = []
    for row, (length, *weight) in zip(table.body, numbers.tolist(), strict=True):
        origin, target = normalize("NFC", row.cells[client]), normalize("NFC", row.cells[facility])
        if not (origin and target):
            raise InputError(f"{row.place}: the {'facility' if origin else 'client'} has no name")
        if weight and demand.setdefault(origin, weight[0]) != weight[0]:
            raise InputError(f"{row.place}: a second weight for client {quoted(origin)}")
        if pairs.setdefault((origin, target), length) != length:
            repeats.append(f"{row.place}: a second distance from {quoted(origin)} to {quoted(target)}")
            pairs[origin, target] = min(length, pairs[origin, target])
    return pairs, demand, repeats


def _weights(demand: dict[str, float], clients: list[str]) -> list[float] | None:
    for name in clients if demand else ():
        require(name in demand, f"{quoted(name)} is the client of no row, and so has no weight")
    return [demand[name] for name in clients] if demand else None
