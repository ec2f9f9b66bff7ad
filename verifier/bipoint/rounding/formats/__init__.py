"""Readers for the files that hold instances, and their rules as `bipoint round --help` prints them."""

HOW_FILES_ARE_READ = """\
[bold]Formats.[/] The format is usually recognised.

[bold]points[/] has a row for each point, which is a client and a facility. Distances are Euclidean.

[bold]latlon[/] is the same in degrees, latitude first unless titled otherwise (X is the longitude). \
Distances are great circles at a radius of 6371.0088 km.

[bold]distances[/] has a row for each client and a column for each facility. It is recognised by names that \
are titled client or equal the titles, or by symmetry.

[bold]long[/] has a row for each pair: client, facility, distance. One set of points may omit the diagonal \
or a triangle. Of several columns that could be the distance the first is taken, with a warning, but not \
one that is constant for each client or each facility.

[bold]edges[/] has a row for each undirected edge, and distances are shortest paths. It is recognised by a \
length titled weight, or by missing pairs within one set.

[bold]condensed[/] is one triangle, in the order of SciPy's pdist. It needs --format.

[bold]tsplib[/] covers EXPLICIT, EUC, MAN, MAX, CEIL_2D, ATT and GEO, rounded as the library does. \
--weights demand uses DEMAND_SECTION.

[bold]pmed[/] is OR-Library's "vertices edges p", then "i j cost" for each edge. The last repeat counts, and \
p is the default k.

[bold]Cells[/] are divided by commas, semicolons, tabs, blanks or Markdown's bars. R's header without a \
corner, NumPy's "# x,y" and decimal commas are read; 1,234 alone is ambiguous. A file that is neither UTF-8 \
nor UTF-16 is read as cp1252, or by --encoding.

[bold]Flags come first.[/] --columns, --names and --weights take titles, or positions from 1, as in 2-40. \
--columns ignores the other columns, weights included. A name with a comma goes in double quotes.

[bold]Titles come next.[/] Coordinates: titles that hold an X, Y or Z, as POINT_X and x1 do; easting, \
northing; lat, lon. Weights: weight, demand. Names: name, id, label, point, client, site, none, or one with \
the word id. Row numbers: index, row, FID, OBJECTID and their like. A pair: such as client,facility,distance \
or from,to,cost or source,target,length.

[bold]Values decide the rest.[/] A first column of text names the rows, as do distinct whole codes beside \
titled coordinates; otherwise rows are numbered from 1. Other columns of text, or beside titled coordinates, \
are ignored with a warning, though --format points counts those written like the coordinates.

[bold]Doubts[/] are raised by a row or column that is the sum of the others or, at either end, their mean, \
least or greatest; a last row named total; a first line that counts the rest, or numbers the columns; a \
column whose removal makes the distances a metric; and a column of whole numbers unlike the others. Each \
offers the flags for the other readings. It is a warning, unless it is strong and you gave neither --format \
nor --columns. Not every stray column can be told from data, so look at what the run says it read.

[bold]Limits.[/] NaN, infinite or negative distances or weights, a missing pair and a disconnected graph are \
errors. A file may have 128 MB, 20,000 facilities, values up to 1e100 and, for the greedy, positive weights \
within a factor of 1e12. Each distance takes 8 bytes of memory. The check for a metric is complete while \
facilities² × clients is at most 1,400³."""
