import numpy as np
import pytest

from lcp.guide import products


@pytest.mark.parametrize(
    ("dense", "pairs"), [(10**9, 0), (0, 10**9), (0, 0)], ids=["dense", "pairs", "scipy"]
)
def test_each_way_gives_the_product_despite_repeated_places_and_empty_rows(monkeypatch, dense, pairs):
    monkeypatch.setattr(products, "_DENSE", dense)
    monkeypatch.setattr(products, "_MOST_PAIRS", pairs)
    random = np.random.default_rng(0)
    row, column = 2 * random.integers(9, size=60), random.integers(7, size=60)
    product = products.quickest_product(row, column, (20, 8))
    for entries in random.integers(-9, 10, (2, 60)).astype(float):
        matrix = np.zeros((20, 8))
        np.add.at(matrix, (row, column), entries)
        assert np.array_equal(product(entries), matrix.T @ matrix)
