"""The errors that this package raises."""


class SignTestError(ValueError):
    """The input is not one that the sign test can use."""


class LimitError(SignTestError):
    """The answer needs more precision, terms or digits than the stated limits allow."""
