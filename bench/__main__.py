"""Measure speeds, each beside its baseline, and print a table: python -m bench [GROUP ...]"""

import argparse
import importlib
import os
import platform
import sys

GROUPS = ("boards", "core", "proof", "console")
HEADINGS = ("What", "Measured", "Baseline", "Result", "Target", "Met")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    groups = parser.parse_args().groups or GROUPS
    if unknown := set(groups) - set(GROUPS):
        parser.error(f"there is no group {min(unknown)}; choose from {', '.join(GROUPS)}")
    print(f"{platform.machine()}, {os.cpu_count()} CPUs, Python {platform.python_version()}\n")
    print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
    missed = 0
    for group in groups:
        for row in importlib.import_module(f"bench.{group}").measure():
            print(f"| {' | '.join(row.cells())} |", flush=True)
            missed += not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
