"""A seeded mutation fuzzer for the parsers.

    python tests/inputs/fuzz.py --rounds 5000 [--first SEED] [--keep FOLDER] [SAMPLE...]

A mutant must be refused with a tracecomp.Error, which names the file if a reader raised it, or be
compiled; a small one is then counted by brute force too. Anything else is printed with its seed,
and `--first SEED --rounds 1` repeats it.
"""

import argparse
import faulthandler
import math
import random
import re
import sys
import traceback
import warnings
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import readings

import tracecomp
from tracecomp.testing import brute_force

_TOKEN = re.compile(rb"[\w.%-]+|\s+|.", re.DOTALL)
_TAG_OR_TOKEN = re.compile(rb"</?[A-Za-z][^<>]*>|[\w%]+|\s+|.", re.DOTALL)
_NUMBERS = [0, 1, 2, 3, 7, 64, 255, 65536, 2**31 - 1, 2**31, 2**32, 10**18 - 1, 2**63, 2**64]
_ODDITIES = [
    *(sign + str(number) for number in _NUMBERS for sign in ("", "-")),
    *("", " ", "\n", "\0", "\x85", "é", "²", "٣", "\u2028", "\U0001f600", "9" * 5000),
    *("1e400", "1e-400", "1e9999", "nan", "inf", "oo", "infinity", "0.5", "1/0", "-0", "1_0"),
    *("0..0", "3..1", "-2..2", "0x3", "*", "%0", "%...", "[]", "()", "{}", '""', "true"),
    *"()[]{}<>,;:|&'\"#%\\/=^!-.",
]
_MOST_ASSIGNMENTS = 3000
_SECONDS, _BYTES = 2, "500M"
_SECONDS_OF_A_HANG = 60


def mutant(content, relatives, generator):
    """One to three changes to words, lines or bytes. Most keep the file nearly valid."""
    for _ in range(generator.choice([1, 1, 1, 2, 3])):
        split = generator.choice([_TOKEN.findall, _lines, *[_TAG_OR_TOKEN.findall] * 3])
        parts = split(content) or [b""]
        filled = [at for at, part in enumerate(parts) if part.strip() and _kind(part) != "tag"] or [
            0
        ]
        at, other = generator.choice(filled), generator.choice(filled)
        match generator.randrange(16):
            case 0:
                del parts[at : at + generator.choice([1, 1, 2, 5])]
            case 1:
                parts.insert(at, parts[other] + b" ")
            case 2:
                parts[at], parts[other] = parts[other], parts[at]
            case 3:
                parts[at] = generator.choice(split(generator.choice(relatives)))
            case 4:
                parts[at] = generator.choice(_ODDITIES).encode()
            case 5:
                parts.insert(at, generator.choice(_ODDITIES).encode())
            case 6:
                parts[at:] = [parts[at][: generator.randrange(3)]]
            case 7:
                parts[at] = parts[at][1:] + generator.randbytes(1)
            case 8 | 9 | 10 | 11 | 12:
                parts[at] = generator.choice([p for p in parts if _kind(p) == _kind(parts[at])])
            case _:
                numbers = [at for at in filled if _kind(parts[at]) == "number"] or filled
                number = generator.choice(_NUMBERS) * generator.choice([1, 1, -1])
                parts[generator.choice(numbers)] = b"%d" % number
        content = b"".join(parts)
    return content


def _lines(content):
    return content.splitlines(keepends=True)


def _kind(part):
    if part.startswith(b"<") and part.endswith(b">"):
        return "tag"
    return "number" if part.lstrip(b"-")[:1].isdigit() else part[:1].isalpha()


def outcome(sample, path):
    """What became of the file. It raises at a fault."""
    try:
        problem = readings.problem(sample, path)
    except tracecomp.InputError as error:
        assert error.file, f"no file is named: {error}"
        assert len(error.cause) < 500, f"the message is too long: {error.cause[:100]}"
        return "refused"
    try:
        if problem is None:
            readings.result(sample, path)
            return "read"
        return _checked(problem)
    except (tracecomp.InputError, tracecomp.UnsupportedError):
        return "refused"


def _checked(problem):
    form, sizes = readings.compiled(problem), problem.variables.sizes.tolist()
    if len(sizes) > _MOST_ASSIGNMENTS or sum(sizes) > _MOST_ASSIGNMENTS:
        return "read"
    readings.answers(form)
    is_plain = problem.valuation is None or problem.valuation.ceiling is None
    if form.engine == "interval" or not is_plain or math.prod(sizes) > _MOST_ASSIGNMENTS:
        return "read"
    assert form.count() == len(brute_force(problem)), "the count is wrong"
    return "counted"


def fuzz(samples, seeds, keep=None):
    """How often each outcome came about. A kind of fault is printed once."""
    outcomes, known = Counter(), set()
    contents = {name: (readings.FOLDER / name).read_bytes() for name in readings.SAMPLES}
    with TemporaryDirectory() as folder:
        for seed, sample in ((seed, sample) for seed in seeds for sample in samples):
            path = Path(keep or folder, sample)
            relatives = [text for text in contents.values() if text[:1] == contents[sample][:1]]
            path.write_bytes(mutant(contents[sample], relatives, random.Random(f"{sample}{seed}")))
            faulthandler.dump_traceback_later(_SECONDS_OF_A_HANG, exit=True)
            try:
                with tracecomp.limited(_SECONDS, _BYTES):
                    outcomes[outcome(sample, path)] += 1
            except tracecomp.LimitError:
                outcomes["at a limit"] += 1
            except Exception as error:
                outcomes["fault"] += 1
                frame = traceback.extract_tb(error.__traceback__)[-1]
                place = f"{Path(frame.filename).name}:{frame.lineno}"
                if (kind := (sample, place)) not in known:
                    known.add(kind)
                    print(f"{sample}, seed {seed}, {place}: {error!r:.200}", flush=True)
    faulthandler.cancel_dump_traceback_later()
    return outcomes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", nargs="*", default=readings.SAMPLES)
    parser.add_argument("--rounds", type=int, default=100, help="mutants of each sample")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", help="a folder for the last mutants, which outlive a crash")
    parsed = parser.parse_args()
    faulthandler.enable()
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", tracecomp.InputWarning)
    seeds = range(parsed.first, parsed.first + parsed.rounds)
    outcomes = fuzz(parsed.samples, seeds, parsed.keep)
    print(", ".join(f"{count} {name}" for name, count in sorted(outcomes.items())))
    return 1 if outcomes["fault"] else 0


if __name__ == "__main__":
    sys.exit(main())
