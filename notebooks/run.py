"""Run every notebook and store its outputs; with --check, run them and store nothing."""

import argparse
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check, folder = parser.parse_args().check, Path(__file__).parent
    for path in sorted(folder.glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        if check and any(
            cell.cell_type == "code" and cell.execution_count is None for cell in notebook.cells
        ):
            raise SystemExit(f"{path.name} is stored without its outputs; run python notebooks/run.py")
        NotebookClient(
            notebook, timeout=600, record_timing=False, resources={"metadata": {"path": folder}}
        ).execute()
        if not check:
            nbformat.write(notebook, path)
        print(f"{path.name} ran")


if __name__ == "__main__":
    main()
