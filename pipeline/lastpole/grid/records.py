"""Names the structured arrays that NumPy and the compiled search share.

Each array's fields are given by a dtype constant, such as NODE, in the module that makes it.
Many rows are selected with `take`, which is several times quicker than indexing.
"""

import numpy as np
from numpy.typing import NDArray

Records = NDArray[np.void]
Record = np.record  # one row of such an array, whose fields compiled code reads as attributes


def joined(*parts: Records) -> Records:
    """Puts arrays of one kind end to end. NumPy would copy them field by field."""
    kind = parts[0].dtype
    return np.concatenate([part.view(f"V{kind.itemsize}") for part in parts]).view(kind)
