"""Names the structured arrays that NumPy and the compiled search share.

Each array's fields are given by a dtype constant, such as NODE, in the module that makes it.
"""

import numpy as np
from numpy.typing import NDArray

Records = NDArray[np.void]
Record = np.record  # one row of such an array, whose fields compiled code reads as attributes
