"""A sheet of evaluation results as CSV, with every digit kept."""

import csv
import io
from pathlib import Path

from soa_gui.core.evaluation.sheets import Sheet, Singular
from soa_gui.formats.safe_write import write_files


def write_sheet(path: Path, sheet: Sheet) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(column.key for column in sheet.columns)
    for row in sheet.rows:
        writer.writerow("singular" if isinstance(cell, Singular) else cell for cell in row)
    # Spreadsheets guess a legacy code page for CSV, so the dash of a skipped shell becomes 0.
    write_files({path: text.getvalue().replace("–", "0").encode("ascii")})
