"""The paper, reproduced: symbolic derivations and exact checks on examples.

`statements/` has one file a statement, and `tools/` what they share. The way in is `marketcert reproduce`;
no name here is public.
"""

__all__: list[str] = []
