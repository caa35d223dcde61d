import re
import subprocess
import sys
from pathlib import Path


def test_no_mutant_meets_a_fault():
    """In a process of its own, which a crash may end."""
    command = [sys.executable, Path(__file__).with_name("fuzz.py"), "--rounds", "30"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"\d\d counted, \d\d read, \d\d\d refused", done.stdout)
