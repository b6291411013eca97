"""The shelter behind a building or a row of trees."""

import numpy as np

from gridwind.physics.height import exponent_from_roughness
from gridwind.physics.values import Values


def shelter_deficit(
    height: Values, obstacle_height: Values, distance: Values, porosity: Values, roughness: Values
) -> Values:
    """Share of the undisturbed speed that is lost at `height` [m], `distance` [m] behind a long obstacle.

    9.75 (H/h)^α (H/x)(1 − P) η exp(−0.67 η^1.5), with η = (h/H)(0.32 x/(H ln(H/z0)))^(−1/(2+α)) and α from
    the roughness by Hau's rule. The porosity P is 0 for houses and 0.5 for trees. Valid in the far wake,
    from about five obstacle heights on. The result is at most 1, and 0 upwind of the obstacle and where it
    is no higher than z0.
    """
    shelters = (distance > 0) & (obstacle_height > roughness)
    distance = np.maximum(distance, 1e-6)
    obstacle_height = np.maximum(obstacle_height, 1.001 * roughness)
    exponent = exponent_from_roughness(roughness)
    spread = 0.32 * distance / (obstacle_height * np.log(obstacle_height / roughness))
    eta = height / obstacle_height * spread ** (-1 / (2 + exponent))
    strength = 9.75 * (obstacle_height / height) ** exponent * obstacle_height / distance * (1 - porosity)
    return shelters * np.minimum(strength * eta * np.exp(-0.67 * eta**1.5), 1.0)
