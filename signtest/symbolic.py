"""Conversion to and from SymPy, which is imported only when it is asked for."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, TypeVar

from flint import fmpq

from signtest.errors import LimitError, SignTestError

T = TypeVar("T")


def to_sympy(terms: Iterable[tuple[int, fmpq | int]], symbol: Any) -> Any:
    import sympy

    if symbol is None:
        symbol = sympy.Symbol("alpha", positive=True)
    if not isinstance(symbol, sympy.Symbol):  # SymPy would expand the powers of a number
        raise SignTestError(f"the symbol must be a SymPy Symbol, not {type(symbol).__name__}")
    return sympy.Add(
        *(sympy.Rational(int(c.numerator), int(c.denominator)) * symbol**exponent for exponent, c in terms)
    )


def fold(
    expression: Any,
    constant: Callable[[fmpq], T],
    variable: T,
    add: Callable[[Iterable[T]], T],
    multiply: Callable[[T, T], T],
    power: Callable[[T, int], T],
) -> T:
    """Rebuild an expression with the given arithmetic. SymPy's own polynomials are dense, so are avoided."""
    import sympy

    def rebuild(node: Any) -> T:
        if node.is_Rational:
            return constant(fmpq(int(node.p), int(node.q)))
        if node.is_Symbol:
            return variable
        if node.is_Add:
            return add(map(rebuild, node.args))
        if node.is_Mul:
            return reduce(multiply, map(rebuild, node.args))
        if node.is_Pow and node.exp.is_Integer:
            return power(rebuild(node.base), int(node.exp))
        found = "a power whose exponent is no integer" if node.is_Pow else type(node).__name__
        raise SignTestError(f"only rationals, sums, products and integer powers can be read, not {found}")

    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    if not isinstance(expression, sympy.Expr):  # sympify would run text as Python
        raise SignTestError(f"expected a SymPy expression, not {type(expression).__name__}")
    try:
        if len(expression.free_symbols) > 1:
            raise SignTestError("the expression must have at most one symbol")
        return rebuild(expression)
    except RecursionError:
        raise LimitError("the expression is nested too deeply") from None
