"""The paper's three tables as LaTeX. They need the packages `booktabs` and `longtable`."""

import pandas as pd

from yieldhedge.crop.display import table_1, table_2
from yieldhedge.report.markup import cell
from yieldhedge.report.paper_tables import table_3
from yieldhedge.report.results import Results

_ESCAPES = str.maketrans(
    {letter: f"\\{letter}" for letter in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    # At the start of a row, these would be read as options of the line break before them.
    | {"[": "{[}", "*": "{*}"}
)


def escape(text: str) -> str:
    """Text that LaTeX prints as it is."""
    return text.translate(_ESCAPES)


def paper_tables(results: Results) -> dict[str, str]:
    """The LaTeX of Tables 1 to 3, by the name of each one's file."""
    tables = {
        "classifier": (
            table_1(results.table("classifier")),
            "Performance of the yield classifier.",
        ),
        "importance": (table_2(results.table("importance")), "Importance of the weather features."),
        "correlation": (
            table_3(results.table("correlation")),
            "Correlation of the de-seasonalised temperatures.",
        ),
    }
    label = " Synthetic data." if results.synthetic else ""
    return {name: _table(frame, caption + label, name) for name, (frame, caption) in tables.items()}


def _table(frame: pd.DataFrame, caption: str, name: str) -> str:
    if frame.empty:
        caption += " The study's data give no figures for this table."
    rows = [[str(heading) for heading in frame.columns]]
    rows += [
        [cell(value, ".4f").replace("−", "-") for value in row]
        for row in frame.itertuples(index=False)
    ]
    head, *body = (" & ".join(map(escape, row)) + r" \\" for row in rows)
    lines = [
        r"% Needs \usepackage{booktabs,longtable}",
        rf"\begin{{longtable}}{{{'l' * len(frame.columns)}}}",
        rf"\caption{{{escape(caption)}}}\label{{tab:{name}}} \\",
        *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
        r"\end{longtable}",
    ]
    return "\n".join(lines) + "\n"
