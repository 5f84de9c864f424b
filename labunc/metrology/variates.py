"""Standard random values, made with as few random bits and passes over memory as their purpose allows."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from labunc.metrology.arrays import Array


def _integers(rng: Generator, size: int) -> NDArray[np.int32]:
    """Two from each 64 random bits. 2³² steps are more than the longest run has trials."""
    return rng.bit_generator.random_raw((size + 1) // 2).view(np.int32)[:size]


def rectangular(rng: Generator, size: int, half_width: float) -> Array:
    values = _integers(rng, size).astype(np.float64)
    values += 0.5  # the integers reach one further below 0 than above
    values *= half_width / 2**31
    return values


def angles(rng: Generator, size: int) -> NDArray[np.float32]:
    """Round the circle. In single precision, where a cosine is ten times as fast, and good to seven digits."""
    values = _integers(rng, size).astype(np.float32)
    values *= np.float32(math.pi / 2**31)
    return values


def log_uniform(rng: Generator, size: int) -> Array:
    """The logarithm of a uniform value in (0, 1], with all 53 bits, since it decides how far the tails reach."""
    values = rng.random(size)
    np.subtract(1, values, out=values)
    return np.log(values, out=values)


def normal(rng: Generator, size: int, sd: float = 1.0) -> Array:
    """Box and Muller's transformation (JCGM 101, C.4), which is twice as fast here as NumPy's own sampler."""
    pairs = (size + 1) // 2
    radii = log_uniform(rng, pairs)
    radii *= -2 * sd * sd
    np.sqrt(radii, out=radii)
    turn = angles(rng, pairs)
    values = np.empty((2, pairs))
    values[0], values[1] = np.cos(turn), np.sin(turn)
    values *= radii
    return values.reshape(-1)[:size]
