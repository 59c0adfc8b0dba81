"""Judge every record and write docs/derivations.md and docs/derivations.tex, or check that they are current."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from . import beyond, flat, hahn, matrices, monomials, pages
from .records import VerdictError

DOCS = Path(__file__).parent.parent / "docs"
SECTIONS = {
    "Polynomials and filters for every s": hahn.CLOSED_FORMS,
    "Norms, recurrence and Christoffel-Darboux": hahn.POLYNOMIALS,
    "Henderson's filter in the monomial basis": monomials.MONOMIALS,
    "Maximally flat filters": flat.FLAT,
    "Matrix identities": matrices.MATRICES,
    "Past the chapter": beyond.BEYOND,
}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m derivations", description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if a page is stale")
    check = parser.parse_args(arguments).check
    try:
        judged = [
            (title, [(record, record.judge()) for record in records]) for title, records in SECTIONS.items()
        ]
    except VerdictError as error:
        print(f"A verdict has changed: {error}", file=sys.stderr)
        return 1
    for name, text in (("derivations.md", pages.markdown(judged)), ("derivations.tex", pages.latex(judged))):
        path = DOCS / name
        if not check:
            path.write_text(text, encoding="utf-8", newline="\n")
        elif not path.exists() or path.read_text(encoding="utf-8") != text:
            print(f"docs/{name} is stale; run python -m derivations", file=sys.stderr)
            return 1
    verdicts = Counter(outcome.verdict for _, pairs in judged for _, outcome in pairs)
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))
    return 0


if __name__ == "__main__":
    sys.exit(main())
