"""Damage model files at random, and check that each is read or clearly refused.

    python -m tests.dynare.fuzz MINUTES SEED [FOLDER ...]

The files under each folder join the examples as starting points. So does each damaged file that is
refused in a new way, and some that are solved. A file that fails is kept in `failures/`.
"""

import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from macrofin.core.errors import MacrofinError
from macrofin.models.affine import solve_affine
from macrofin.models.readers.dynare import keywords, read_mod

EXAMPLES = Path(__file__).parents[2] / "examples"
SLOWEST = 20.0  # CPU seconds
LARGEST = 300  # variables. A larger model is read, and not solved: that would only time the solver.
_TOKEN = re.compile(rb"@#\w+|[\w.]+|\s+|.", re.S)
_WORDS = [
    *sorted(keywords.COMMANDS | keywords.BLOCKS),
    *re.split(
        r"\s+",
        """; ; , , ( ) ( ) [ ] { } = == + - * / ^ < >= != ' " $ # % // /* */ ... : | end end; if
        else elseif for while 0 1 -1 0.5 1e308 1e-320 1e999 99999999999 inf nan (+1) (-1) (-200)
        (0) stderr corr var periods values exp( log( sqrt( max( normcdf( STEADY_STATE(
        EXPECTATION(-1)( diff( beta_pdf gamma_pdf normal_pdf uniform_pdf inv_gamma_pdf
        inv_gamma2_pdf weibull_pdf [static] [dynamic] [name='a'] [volatility='e'] [mcp='r>0']
        (linear) (overwrite) (use_calibration) order=2 loglinear prefilter=1 lik_init=2
        diffuse_filter nobs=[1:3] prior_trunc=0.1 M_.params(1)=1; options_.order=1;
        set_param_value( @{ @{1:3} @{a} in when && || ! true length( (string) é""",
    ),
    *("\n@#" + line + "\n" for line in ("endif", "endfor", "else", "ifdef a", "ifndef a")),
    *("\n@#" + word + " " for word in ("define a = ", "if", "elseif", "for a in", "include")),
    *("\n@#define f(x) = f(x)+x\n", '\n@#include "case.mod"\n', "\n@#for a in 1:999\n", "\0", "\r"),
]


def damaged(text, others, rng):
    """`text` after a few edits of its bytes, words or lines."""
    for _ in range(rng.choice([1, 1, 1, 2, 2, 3, 6])):
        cut = rng.choice([_TOKEN.findall] * 3 + [lambda whole: whole.splitlines(True)])
        parts = cut(text) or [b""]
        at, other = rng.randrange(len(parts)), rng.randrange(len(parts))
        foreign = cut(rng.choice(others)) or [b""]
        start = rng.randrange(len(foreign))
        parts[at] = rng.choice(
            [
                b"",
                parts[other],
                parts[at] * rng.choice([2, 2, 2, 5, 300]),
                rng.choice(_WORDS).encode(),
                parts[at] + rng.choice(_WORDS).encode() * rng.choice([1] * 9 + [2000]),
                parts[at] + b" " + rng.choice(_WORDS).encode() + b" ",
                parts[at] + b"".join(foreign[start : start + rng.randint(1, 6)]),
                parts[at][:-1] + rng.randbytes(1),
            ]
        )
        text = b"".join(parts[: at + 1] if rng.random() < 0.02 else parts)[:100_000]
    return text


def outcome(path, rng):
    """`read`, `solved`, `no solution`, or `refused` and where. Any other error is raised."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            file = read_mod(path, estimating=rng.random() < 0.5, risk=rng.random() < 0.15)
            file.priors(), file.initial_values()
            model = file()
        except MacrofinError as error:
            assert str(path.parent) in str(error), f"the message names no file: {error}"
            assert len(str(error)) < 3000, "the message is too long to read"
            frame = traceback.extract_tb(error.__traceback__)[-1]
            return f"refused in {Path(frame.filename).stem}, line {frame.lineno}"
        if len(model.variables) > LARGEST:
            return "read"
        try:
            solution = solve_affine(model)
            for shock in solution.shocks[:2]:
                solution.responses(shock, 2)
        except MacrofinError:
            return "no solution"
    return "solved"


def main(minutes, seed, *folders):
    files = [file for folder in (EXAMPLES, *folders) for file in Path(folder).rglob("*.mod")]
    texts = [re.sub(rb"/\*.*?\*/", b"", file.read_bytes(), flags=re.S) for file in sorted(files)]
    texts = [text for text in texts if len(text) < 6000]
    rng, counts, failures = random.Random(seed), Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.mod")
        while (began := time.process_time()) < 60 * float(minutes):
            path.write_bytes(text := damaged(rng.choice(texts), texts, rng))
            try:
                counts[kind := outcome(path, rng)] += 1
                is_kept = counts[kind] <= 2 or (kind == "solved" and rng.random() < 0.05)
                texts += [text] * (is_kept and len(text) < 6000)
                assert time.process_time() - began < SLOWEST, "too slow"
            except Exception as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                kind = f"{type(error).__name__}_{Path(frame.filename).stem}_{frame.lineno}"
                failures[kind] += 1
                if failures[kind] <= 3:
                    Path("failures").mkdir(exist_ok=True)
                    Path("failures", f"{kind}_{failures[kind]}.mod").write_bytes(text)
                    Path("failures", f"{kind}_{failures[kind]}.txt").write_text(
                        traceback.format_exc(), errors="replace"
                    )
    refusals = [count for kind, count in counts.items() if kind.startswith("refused")]
    print(
        f"{time.process_time() / 60:.1f} CPU minutes: {counts['solved']} solved, "
        f"{counts['no solution']} without a solution, {sum(refusals)} refused in {len(refusals)} "
        f"ways. Failures: {dict(failures) or 'none'}."
    )
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
