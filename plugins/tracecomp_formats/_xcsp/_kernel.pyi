import numpy as np
from numpy.typing import NDArray

class Tuples:
    words: list[str]
    fault: str
    fault_line: int
    def take_values(self) -> NDArray[np.int64]: ...

def scan_barred(text: str, arity: int, /) -> Tuples: ...
def scan_bracketed(text: str, arity: int, /) -> Tuples: ...
