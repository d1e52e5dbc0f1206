import numpy as np

from fspm.core.welding import face_areas, weld

CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1.0]])


def test_tetrahedra_get_four_corners_and_faces_that_turn_alike():
    loose = CORNERS[[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]]
    points, faces = weld(np.array([loose, 2 * loose + 7]))
    assert points.shape == (2, 4, 3)
    volumes = np.linalg.det(points[:, faces]).sum(axis=1) / 6
    assert np.allclose(np.abs(volumes), (1 / 6, 8 / 6))
    assert np.isclose(face_areas(points[0, faces]).sum(), 1.5 + np.sqrt(3) / 2)


def test_corners_that_meet_in_one_body_only_stay_apart():
    flat = CORNERS[[[0, 1, 2], [0, 1, 2]]]
    opened = CORNERS[[[0, 1, 2], [0, 1, 3]]]
    assert weld(np.array([flat, opened]))[0].shape == (2, 4, 3)
