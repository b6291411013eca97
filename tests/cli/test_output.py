import json

import numpy as np
import pandas as pd
import pytest

from gridwind import InputError
from gridwind.cli.options import parse_columns
from gridwind.cli.output import print_json, print_table


def test_json_is_strict(capsys):
    frame = pd.DataFrame({"speed": [np.nan]}, pd.DatetimeIndex(["2024-01-31"], name="time"))
    print_json(
        {"rows": frame, "count": np.int64(3), "values": np.array([0.5, np.inf], "float32"), "good": np.True_}
    )
    expected = {
        "rows": [{"time": "2024-01-31T00:00:00", "speed": None}],
        "count": 3,
        "values": [0.5, None],
        "good": True,
    }
    assert json.loads(capsys.readouterr().out) == expected


def test_a_table_hides_a_plain_row_count(capsys):
    print_table(pd.DataFrame({"speed": [4.56789, np.nan]}))
    assert capsys.readouterr().out.split() == ["speed", "4.568", "-"]


def test_column_flags():
    assert parse_columns(["speed=v = 80 m"]) == {"speed": "v = 80 m"}
    with pytest.raises(InputError, match="speed=Spd80mN"):
        parse_columns(["Spd80mN"])
