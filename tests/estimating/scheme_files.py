FORCED = ("A1 A2", "B1 A2", "B1 C2", "B1 B2")


def scheme_file(path, *ranges, head="", routes=False):
    """Each range is its ends, its breakpoints, its inner knots, and its schemes; a number is a coin."""
    lines = ["bipoint-schemes 1", head]
    for ends, g, knots, schemes in ranges:
        lines += [f"range {ends}", f"g {g}", f"knots {knots}", *["routes"] * routes]
        lines += [f"scheme {name}" if isinstance(name, str) else f"scheme coin {name}" for name in schemes]
    path.write_text("\n".join(lines))
    return path
