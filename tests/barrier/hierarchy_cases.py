from fractions import Fraction

from flint import fmpq


def fractions(numbers):
    return [Fraction(str(number)) for number in numbers]


def random_breakpoints(generator, m, levels):
    """Some anywhere, some on a level, and some just below one, where the witnesses have least to spare."""
    choices = [fmpq(generator.randrange(1, 1000), 1000) for _ in levels]
    choices += [*levels[:-1], *(level - fmpq(1, 10**9) for level in levels)]
    return tuple(sorted(generator.sample(sorted(set(choices)), m - 1)))
