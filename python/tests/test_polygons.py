import json
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import ndevm

FRAME = [[(0, 0), (0, 3), (3, 3), (3, 1), (3, 0), (0, 0)], [(1, 1), (2, 1), (2, 2), (1, 2)]]


def test_rings_come_out_open_with_only_corners() -> None:
    (rings,) = ndevm.Shape.from_polygons([FRAME]).polygons()
    assert [ring.tolist() for ring in rings] == [
        [[0, 0], [3, 0], [3, 3], [0, 3]],
        [[1, 1], [1, 2], [2, 2], [2, 1]],
    ]
    assert ndevm.Shape.from_polygons([]).polygons() == []
    assert ndevm.Shape.from_polygons([[], [[]]]) == ndevm.Shape(2)


@pytest.mark.parametrize("seed", range(20))
def test_shapely_finds_them_valid_and_of_the_same_area(seed: int, tmp_path: Path) -> None:
    geometry = pytest.importorskip("shapely.geometry")
    shape = ndevm.Shape.from_array(np.random.default_rng(seed).random((30, 30)) < 0.3 + seed / 40)
    found = shape.polygons()
    whole = geometry.MultiPolygon([geometry.Polygon(outer, holes) for outer, *holes in found])
    assert whole.is_valid
    assert (whole.area, len(found)) == (shape.content, len(shape.components()))
    assert ndevm.Shape.from_polygons(found) == shape

    shape.write(tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert [geometry.shape(feature["geometry"]) for feature in features] == list(whole.geoms)
    assert ndevm.read(tmp_path / "a.geojson") == shape


def test_a_crs_lasts_and_is_not_mixed(tmp_path: Path) -> None:
    def read_in(code: int) -> ndevm.Shape:
        polygon = {"type": "Polygon", "coordinates": FRAME, "crs": f"EPSG:{code}"}
        (tmp_path / "in.geojson").write_text(json.dumps(polygon))
        return ndevm.read(tmp_path / "in.geojson")

    (ndevm.Shape.from_polygons([FRAME]) | read_in(1).dilate(1)).write(tmp_path / "out.geojson")
    crs = json.loads((tmp_path / "out.geojson").read_text())["crs"]
    assert crs == {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::1"}}
    with pytest.raises(ValueError, match="crs"):
        read_in(1).extrude(0, 1).project(2) | read_in(2)


def test_a_shapely_polygon_gets_a_hint_that_works() -> None:
    frame = pytest.importorskip("shapely.geometry").Polygon(FRAME[0], FRAME[1:])
    with pytest.raises((TypeError, ValueError), match="__geo_interface__"):
        ndevm.Shape.from_polygons([frame])
    assert ndevm.Shape.from_polygons([frame.__geo_interface__["coordinates"]]).content == 8


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([FRAME, [[(0, 0), (4, 0), (4, 4)]]], r"polygon 1: ring 0 has a slanted edge at \(4, 4\)"),
        ([FRAME, [FRAME[0], [(0.5, 0), (1, 0)]]], "polygon 1, ring 1: coordinates must be whole"),
        (FRAME, "polygon 0, ring 0: a polygon is a list of rings"),
        ([[np.zeros((4, 3))]], r"shape \(k, 2\)"),
    ],
)
def test_faults_name_their_place(given: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        ndevm.Shape.from_polygons(given)
