"""The longest chain of dependent jobs in the last run: python -m benchmarks.critical_path

No number of cores finishes sooner. Times are the CPU seconds in the jobs' logs; which job reads
which file comes from Snakemake's records.
"""

import json
import re
from base64 import urlsafe_b64decode
from collections import Counter
from functools import cache
from pathlib import Path

RECORDS = Path(".snakemake/metadata")


def main() -> None:
    jobs = {}
    for path in filter(Path.is_file, RECORDS.rglob("*")):
        # A long name is split into folders, each marked with "@".
        name = "".join(part.lstrip("@") for part in path.relative_to(RECORDS).parts)
        output = urlsafe_b64decode(name).decode()
        if not output.startswith("runs/"):
            jobs[output] = json.loads(path.read_text(encoding="utf-8"))
    seconds = {}
    for log in {job["log"][0] for job in jobs.values() if job["log"]}:
        done = re.search(r"done in ([\d.]+) s", Path(log).read_text(encoding="utf-8"))
        seconds[log] = float(done[1]) if done else 0.0

    @cache
    def longest(output: str) -> tuple[float, tuple[str, ...]]:
        if output not in jobs:
            return 0.0, ()
        total, logs = max(map(longest, jobs[output]["input"]), default=(0.0, ()))
        log = jobs[output]["log"][0]
        return total + seconds[log], (*logs, log)

    by_folder: Counter[str] = Counter()
    for log, spent in seconds.items():
        by_folder[log.split("/")[1].removesuffix(".log")] += spent
    for folder, spent in by_folder.most_common():
        print(f"{spent:7.0f} s  all jobs of {folder}")
    total, logs = max(map(longest, jobs))
    print(f"{total:7.0f} s  the critical path, of {len(seconds)} jobs:")
    for log in logs:
        print(f"{seconds[log]:7.0f} s    {log}")


if __name__ == "__main__":
    main()
