"""River lines for tests. Coordinates are metres east and north of a point in Maine."""

from functools import cache

import numpy as np
import pandas as pd
import pyogrio.raw
import pyproj
import shapely

import fpbrp

# Transverse Mercator about that point, in which metres are true.
LOCAL = "+proj=tmerc +lat_0=45 +lon_0=-69 +datum=WGS84 +type=crs"


@cache
def _from_local(crs):
    return pyproj.Transformer.from_crs(LOCAL, crs, always_xy=True)


def project(points, crs="EPSG:4326"):
    return np.column_stack(_from_local(crs).transform(*np.array(points, dtype=float).T.tolist()))


def write_lines(name, lines, crs=LOCAL, **fields):
    """A line is a list of points, or a tuple of such lists for one of several parts."""
    several = any(isinstance(line, tuple) and np.ndim(line[0]) == 2 for line in lines)
    shapes = [
        shapely.MultiLineString([project(p, crs) for p in (ln if isinstance(ln, tuple) else [ln])])
        if several
        else shapely.linestrings(project(ln, crs))
        for ln in lines
    ]
    options = {"driver": "OpenFileGDB"} if name.endswith(".gdb") else {}
    options |= {"geometry_type": "MultiLineString" if several else "LineString", "crs": crs}
    return _write(name, shapes, fields, options)


def write_shapes(name, shapes, **fields):
    return _write(name, shapes, fields, {"geometry_type": "Unknown", "crs": LOCAL})


def _write(name, shapes, fields, options):
    data = [np.array(v, dtype=object if isinstance(v[0], str) else float) for v in fields.values()]
    pyogrio.raw.write(name, shapely.to_wkb(shapes), data, list(fields), **options)
    return name


def points(places, **fields):
    """Barriers or outlets, from a dict of id to place."""
    table = pd.DataFrame(project(list(places.values())), columns=["longitude", "latitude"])
    return table.assign(barrier_id=list(places), **{"passability": 0.5, "cost": 1} | fields)


def write_outlets(*places):
    points(dict(enumerate(places)))[["longitude", "latitude"]].to_csv("outlets.csv", index=False)
    return "outlets.csv"


def read_river(lines, sites, fields=None, outlets=((0, 0),), **rivers):
    """The inventory of barriers at `sites`. The outlets are left out if there are none."""
    settings = {"outlets": write_outlets(*outlets)} if outlets else {}
    reaches = write_lines("r.gpkg", lines, **fields or {})
    return fpbrp.read_inventory(points(sites), reaches=reaches, rivers=rivers, **settings)


def said(inventory):
    return "\n".join(inventory.warnings)


def stored(inventory, name):
    return inventory._clean.river_tables[name]


def lengths(inventory):
    """km above barriers, below them, and left out."""
    segments = stored(inventory, "segments")
    above, lost = segments["barrier_below"].notna(), segments["channel"] == "no outlet"
    return [segments["km"][own].sum() for own in (above, ~above & ~lost, lost)]
