"""Array types shared by the calculations."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
# The chance that something occurs and the chance that it does not. Both are carried, because a value
# close to 1 cannot give its complement with any relative precision.
Chances = tuple[Array, Array]
