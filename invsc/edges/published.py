"""The paper's Tables 2-4, read from the copies in data/."""

import csv

from invsc.edges.resources import resource
from invsc.model.chain import Chain
from invsc.model.symbols import chain_from_symbols


def printed_table(number: int) -> list[dict[str, str]]:
    """The rows of a table as text, so that the printed digits are kept."""
    with resource(f"data/table{number}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def table2() -> dict[str, float]:
    """The inputs of the paper's example, by symbol."""
    return {symbol: float(text) for symbol, text in printed_table(2)[0].items()}


def table2_chain() -> Chain:
    """The paper's example as a chain."""
    return chain_from_symbols(table2())
