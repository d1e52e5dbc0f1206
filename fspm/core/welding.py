"""From loose triangles to shared corners."""

from functools import lru_cache
from typing import Any

import numpy as np


def weld(triangles: Any) -> tuple[Any, Any]:
    """(bodies, triangles, 3, 3) as points (bodies, points, 3) and the faces that all bodies share.

    Corners are merged if they coincide in every body. Neighbouring faces turn the same way.
    """
    corners = triangles.reshape(len(triangles), -1, 3)
    # A weighted sum over all bodies tells corners apart as well as comparing each would.
    weights = 1.5 + np.sin(np.arange(3.0 * len(corners)) ** 2).reshape(-1, 3)
    signature = np.einsum("bcx,bx->c", corners, weights)
    order = np.argsort(signature)
    rounding = 1e-14 * weights.sum() * np.abs(corners[:, 0]).max()
    group = np.empty(len(order), np.intp)
    group[order] = np.cumsum(np.diff(signature[order], prepend=-np.inf) > rounding)
    _, first, numbers = np.unique(group, return_index=True, return_inverse=True)
    # Numbered as they first occur, so that neighbours stay near each other.
    faces = np.argsort(np.argsort(first))[numbers].astype(np.int32)
    return corners[:, np.sort(first)], _wound_alike(faces.tobytes()).copy()


@lru_cache(maxsize=256)
def _wound_alike(corner_numbers: bytes) -> Any:
    faces = np.frombuffer(corner_numbers, np.int32).reshape(-1, 3).tolist()

    def edges(face: list[int]) -> list[tuple[int, int]]:
        return [(face[i], face[i - 2]) for i in range(3)]

    beside: dict[frozenset[int], list[int]] = {}
    for number, face in enumerate(faces):
        for edge in edges(face):
            beside.setdefault(frozenset(edge), []).append(number)
    settled: set[int] = set()
    for start in range(len(faces)):
        waiting = [] if start in settled else [start]
        settled.add(start)
        while waiting:
            for edge in edges(faces[waiting.pop()]):
                for other in set(beside[frozenset(edge)]) - settled:
                    if edge in edges(faces[other]):
                        faces[other].reverse()
                    settled.add(other)
                    waiting.append(other)
    return np.array(faces, np.int32)


def face_areas(triangles: Any) -> Any:
    """Of triangles in the shape (..., 3, 3)."""
    edges = triangles[..., 1:, :] - triangles[..., :1, :]
    return np.linalg.norm(np.cross(edges[..., 0, :], edges[..., 1, :]), axis=-1) / 2
