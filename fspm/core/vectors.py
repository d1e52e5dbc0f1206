"""Vectors as 3-tuples, which kernels keep in registers."""

import math
from typing import Any

from fspm.core.jit import lean_kernel


@lean_kernel
def cross(a: Any, b: Any) -> Any:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


@lean_kernel
def dot(a: Any, b: Any) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@lean_kernel
def minus(a: Any, b: Any) -> Any:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


@lean_kernel
def moved(point: Any, direction: Any, distance: float) -> Any:
    return (
        point[0] + distance * direction[0],
        point[1] + distance * direction[1],
        point[2] + distance * direction[2],
    )


@lean_kernel
def scaled(vector: Any, factor: float) -> Any:
    return (vector[0] * factor, vector[1] * factor, vector[2] * factor)


@lean_kernel
def row(vectors: Any, i: int) -> Any:
    return (vectors[i, 0], vectors[i, 1], vectors[i, 2])


@lean_kernel
def tilted(axis: Any, cosine: float, sine: float, azimuth: float) -> Any:
    """The unit vector at the given angle from the unit vector `axis`, turned about it."""
    sign = 1.0 if axis[2] >= 0 else -1.0
    a = -1 / (sign + axis[2])
    b = axis[0] * axis[1] * a
    first = (1 + sign * axis[0] ** 2 * a, sign * b, -sign * axis[0])
    second = (b, sign + axis[1] ** 2 * a, -axis[1])
    vector = moved(scaled(axis, cosine), first, sine * math.cos(azimuth))
    return moved(vector, second, sine * math.sin(azimuth))
