"""Solves a CBF file of linear and second-order cones, or the smallest ball around
the points of a CSV file, with CVXOPT's conelp. Prints status and objective as JSON.

Usage: cvxopt_peer.py FILE TOLERANCE
"""

import json
import math
import os
import sys
from typing import Any

from cvxopt import matrix, solvers, spmatrix

Row = dict[int | None, float]  # by variable, with the constant under None
Task = tuple[tuple[object, ...], int, float]  # conelp's arguments, and the objective's sign and constant


class Unsupported(Exception):
    pass


def ball(path: str) -> Task:
    """min r with (r, center - p) in the second-order cone for each point p."""
    with open(path) as lines:
        points = [[float(v) for v in line.split(",")] for line in lines]
    n, size = len(points), len(points[0]) + 1
    G = spmatrix(-1.0, range(n * size), list(range(size)) * n)
    h = matrix([-v for p in points for v in [0.0, *p]])
    c = matrix([1.0] + [0.0] * (size - 1))
    return (c, G, h, {"l": 0, "q": [size] * n, "s": []}), 1, 0


def read_cbf(path: str) -> dict[str, Any]:
    """Returns the items of a file by keyword, each as a list of split lines."""
    with open(path, encoding="utf-8") as text:
        lines = iter([f for f in map(str.split, text) if f and f[0][0] != "#"])
    items: dict[str, Any] = {}
    for (keyword,) in lines:
        if keyword in ("VER", "OBJSENSE", "OBJBCOORD"):
            items[keyword] = next(lines)[0]
        elif keyword in ("VAR", "CON", "OBJACOORD", "ACOORD", "BCOORD"):
            items[keyword] = [next(lines) for _ in range(int(next(lines)[-1]))]
        elif keyword == "CHANGE":
            break
        else:
            raise Unsupported
    return items


def pair(rows: list[Row], n: int) -> tuple[object, object]:
    """Returns G and h such that h - Gx lists the rows, each a dict by variable."""
    cells = [(i, j, -v) for i, row in enumerate(rows) for j, v in row.items() if j is not None]
    i, j, v = zip(*cells, strict=True) if cells else ([], [], [])
    h = matrix([row.get(None, 0.0) for row in rows], (len(rows), 1), "d")
    return spmatrix(list(v), list(i), list(j), (len(rows), n), "d"), h


def mix(a: float, p: Row, b: float, q: Row) -> Row:
    return {j: a * p.get(j, 0.0) + b * q.get(j, 0.0) for j in p.keys() | q.keys()}


def cbf(path: str) -> Task:
    items = read_cbf(path)
    variables, constraints = items.get("VAR", []), items.get("CON", [])
    n = sum(int(size) for _, size in variables)
    rows: list[Row] = [{} for _, size in constraints for _ in range(int(size))]
    for i, j, v in items.get("ACOORD", []):
        rows[int(i)][int(j)] = float(v)
    for i, v in items.get("BCOORD", []):
        rows[int(i)][None] = float(v)
    rows += [{j: 1.0} for j in range(n)]

    zero, linear, conic, sizes = [], [], [], []
    start, r = 0, math.sqrt(0.5)
    for cone, size in constraints + variables:
        block = rows[start : start + int(size)]
        start += int(size)
        if cone == "L=":
            zero += block
        elif cone == "L+":
            linear += block
        elif cone == "L-":
            linear += [mix(-1, row, 0, {}) for row in block]
        elif cone in ("Q", "QR"):
            if cone == "QR":
                block[:2] = mix(r, block[0], r, block[1]), mix(r, block[0], -r, block[1])
            conic += block
            sizes.append(len(block))
        elif cone != "F":
            raise Unsupported

    sign = -1 if items["OBJSENSE"] == "MAX" else 1
    c = matrix(0.0, (n, 1))
    for j, v in items.get("OBJACOORD", []):
        c[int(j)] = sign * float(v)
    dims = {"l": len(linear), "q": sizes, "s": []}
    return (c, *pair(linear + conic, n), dims, *pair(zero, n)), sign, float(items.get("OBJBCOORD", 0))


def limit_memory() -> None:
    """CVXOPT factors densely. Let it fail before it takes the machine with it."""
    try:
        import resource

        half = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
        resource.setrlimit(resource.RLIMIT_DATA, (half, half))
    except (ImportError, OSError, ValueError):
        pass


def solve(path: str, eps: float) -> dict[str, object]:
    problem, sign, constant = ball(path) if path.endswith(".csv") else cbf(path)
    options = {"abstol": eps, "reltol": eps, "feastol": eps, "show_progress": False}
    solution = solvers.conelp(*problem, options=options)
    statuses = {"optimal": "optimal", "primal infeasible": "infeasible", "dual infeasible": "unbounded"}
    answer: dict[str, object] = {"status": statuses.get(solution["status"], "inexact")}
    if solution["primal objective"] is not None:
        answer["objective"] = sign * solution["primal objective"] + constant
    return answer


if __name__ == "__main__":
    limit_memory()
    try:
        print(json.dumps(solve(sys.argv[1], float(sys.argv[2]))))
    except Unsupported:
        print(json.dumps({"status": "unsupported"}))
    except MemoryError:
        print(json.dumps({"status": "out of memory"}))
