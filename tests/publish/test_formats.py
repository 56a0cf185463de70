import numpy as np
import pytest

from lastpole.publish import formats


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (formats.brief(999_700), "1 M"),
        (formats.brief(12_345_678_901), "12.3 bn"),
        (formats.brief(-2500), "-2.5 k"),
        (formats.figure(1234.5678), "1,230"),
        (formats.figure(0.12345), "0.123"),
        (formats.figure(1e-9), "0"),
        (formats.number(-0.2), "0"),
        (formats.dollars(-1200), "-$1,200"),
        (formats.percent(np.nan), formats.DASH),
        (formats.words("pv_battery"), "PV battery"),
    ],
)
def test_formats(shown, expected):
    assert shown == expected
