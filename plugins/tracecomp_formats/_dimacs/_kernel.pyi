import numpy as np
from numpy.typing import NDArray

class Scan:
    variables: int
    declared_rows: int
    found_rows: int
    header_line: int
    stray_zero_line: int
    annotations: list[tuple[int, str]]
    fault: str
    fault_word: bytes
    fault_line: int
    def take_clauses(self) -> tuple[NDArray[np.uint32], NDArray[np.int32]]: ...
    def take_extended(self) -> tuple[NDArray[np.uint32], NDArray[np.int32]]: ...
    def take_parities(self) -> tuple[NDArray[np.uint32], NDArray[np.int32]]: ...

def scan(text: bytes, max_variables: int) -> Scan: ...
