"""The clay of benchmark M2.1 by the textbook scheme, which shares no code with ours.

On coarse grids it reaches the published 27.5 cm. Refined, it converges to our front instead.
"""

import numpy as np
import pytest
from scipy.linalg import solve_banded

from fspm.validation.water import infiltration


def clay(u):
    """Water content, conductivity and head in cm and days, of u = (α |h|)^(n - 1)."""
    dry = np.maximum(u, 0)
    saturation = (1 + dry**11) ** (-1 / 11)
    conductivity = 10 * np.sqrt(saturation) * (1 - dry * saturation) ** 2
    return 0.1 + 0.3 * saturation, conductivity, -100 * np.where(u > 0, dry**10, u)


def upwind_front(dz):
    """The depth that the water of 0.1 days would saturate."""
    cells = np.arange(round(36 / dz))
    spacing = np.where(cells, dz, dz / 2)

    def residual(u):
        water, conductivity, head = clay(u)
        down = np.append(10, conductivity[:-1]) * (1 - np.diff(head, prepend=0) / spacing)
        down[0] = min(down[0], 100)
        return water - before + step / dz * np.diff(down, append=conductivity[-1])

    state = np.full(len(cells), 4**0.1)
    start = before = clay(state)[0]
    left, step = 0.1, 1e-5
    while left > 0:
        step, u = min(step, left), state.copy()
        for _ in range(40):
            if np.abs(off := residual(u)).max() < 1e-8:
                state, before, left = u, clay(u)[0], left - step
                step = min(1.5 * step, dz / 400)
                break
            bands = np.zeros((3, len(cells)))
            for first in range(3):
                slope = np.pad((residual(u + 1e-7 * (cells % 3 == first)) - off) / 1e-7, 1)
                bands[:, first::3] = slope[cells[first::3] + np.arange(3)[:, None]]
            u -= solve_banded((1, 1), bands, off).clip(-0.1, 0.1)
        else:
            step /= 3
    return dz * (before - start).sum() / (0.4 - start[0])


def test_refining_the_textbook_scheme_leads_to_our_front():
    coarse, middle, fine = map(upwind_front, (2, 1, 0.5))
    limit = fine - (middle - fine) ** 2 / (coarse - 2 * middle + fine)  # Aitken's
    ours = next(check.value for check in infiltration(None) if check.case == "m21-clay")
    assert coarse == pytest.approx(27.5, abs=1)
    assert ours == pytest.approx(limit, abs=0.5)
