import sqlite3
import sys
from contextlib import closing

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import shapely

from fpbrp.results.geopackage import write_layers


def points(n, **columns):
    shapes = shapely.to_wkb(shapely.points(np.random.default_rng(0).random((n, 2))))
    return iter(
        [("barriers", pd.DataFrame({"n": range(n), **columns, "geometry": shapes}), "Point")]
    )


@pytest.mark.parametrize("n", [0, 3])
def test_an_older_gis_knows_its_version(tmp_path, n):
    write_layers(tmp_path / "a.gpkg", points(n), "plans")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as file:
        assert file.execute("PRAGMA user_version").fetchone() == (10200,)


def test_columns_named_as_gdals_and_as_their_replacements_are_all_kept(tmp_path):
    given = {"FID": 1, "input_fid": 2, "geom": 3, "input_geom": 4, "input_input_geom": 5}
    write_layers(tmp_path / "a.gpkg", points(1, **given), "plans")
    about, _, _, values = pyogrio.raw.read(tmp_path / "a.gpkg")
    assert dict(zip(about["fields"], np.concatenate(values), strict=True)) == {
        "n": 0,
        "input_input_FID": 1,
        "input_fid": 2,
        "input_input_input_geom": 3,
        "input_geom": 4,
        "input_input_geom": 5,
    }


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of a file")
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("share", [0.1, 0.4, 0.8, 0.97])
def test_a_disk_that_fills_at_any_point_leaves_no_file(tmp_path, share):
    import resource

    write_layers(tmp_path / "whole.gpkg", points(7000), "plans")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    most = int(share * (tmp_path / "whole.gpkg").stat().st_size)
    resource.setrlimit(resource.RLIMIT_FSIZE, (most, before[1]))
    try:
        with pytest.raises(OSError, match=r"cut\.gpkg"):
            write_layers(tmp_path / "cut.gpkg", points(7000), "plans")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert [path.name for path in tmp_path.iterdir()] == ["whole.gpkg"]
