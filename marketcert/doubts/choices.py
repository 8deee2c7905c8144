"""The sign that a column among lists of choices holds something else, such as a note."""

from collections import Counter
from collections.abc import Iterator, Sequence

_UNLIKELY = 1e-6  # of a chance that a column of real choices shares no good with the others
_LEAST_UNANIMOUS = 12  # rows. Fewer buyers may well agree on a later choice.


def columns_apart(columns: Sequence[Sequence[str]], rows: int) -> Iterator[int]:
    """The columns that share no text with any other, though the others share theirs.

    Each column lists its filled cells. One buyer's second choice is another's first, so goods recur across
    columns, and notes do not. But a lone note is just like a good that only one buyer wants, and the same
    text on each row may be everybody's favourite, or the last in everybody's ranking of all the goods.
    """
    columns_with = Counter(text for column in columns for text in set(column))
    apart = [at for at, column in enumerate(columns) if all(columns_with[text] == 1 for text in column)]
    choices = [text for at, column in enumerate(columns) if at not in apart for text in column]
    if not choices:
        return
    # By Laplace's rule of succession, the chance that a choice names a good that stands in no other column.
    chance = (sum(columns_with[text] == 1 for text in choices) + 1) / (len(choices) + 2)
    leaves_goods_out = len(set(choices)) > len(columns) - len(apart)
    for at in apart:
        texts = len(set(columns[at]))
        if texts > 1:
            is_suspect = chance**texts < _UNLIKELY
        else:
            is_suspect = at > 0 and leaves_goods_out and len(columns[at]) == rows >= _LEAST_UNANIMOUS
        if is_suspect:
            yield at
