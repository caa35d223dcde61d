"""The stated limits on inputs. docs/limits.md explains them."""

from typing import Final


class Maximum:
    """The most that an input may have. Past one of these it is refused with an InputError."""

    FILE_BYTES: Final = 1 << 30
    """Of a compressed file once it is decompressed, and of a stream. A plain file has no limit."""
    EXPANSION: Final = 200
    """How many times its size a compressed file may hold."""
    ANY_EXPANSION_BYTES: Final = 1 << 27
    """Up to this size, a compressed file may hold any multiple of its own."""

    VARIABLES: Final = 50_000_000
    ARRAY_CELLS: Final = 5_000_000
    """Over all arrays of a file, which a few bytes declare and of which each needs a name."""
    DOMAIN_SIZE: Final = 100_000_000
    VALUES: Final = 1_000_000_000
    """Over all variables, so that every literal has a 32-bit number."""
    LISTED: Final = 10_000_000
    """Items of a list or entries of a table, once compact forms are written out."""

    NESTING: Final = 10_000
    """Of the operators and parentheses in an expression."""
    BLOCK_NESTING: Final = 100
    """Of XML elements, loops and indices, on which readers may recurse."""

    PAIRS: Final = 2_000_000
    """Comparisons or cells in the decomposition of one constraint."""
    OPERATIONS: Final = 3_000_000
    """Of a real model, once its loops and functions are expanded."""

    INTEGER_DIGITS: Final = 18
    """So that an integer fits 64 bits."""
    DECIMAL_DIGITS: Final = 4_000
    DECIMAL_EXPONENT: Final = 9_999
    """Weights, probabilities and real constants are exact, so 1e999999999 would fill the memory."""
    EXPONENT: Final = 1_000_000
    """Of a real power; and the bits of an integer power."""
