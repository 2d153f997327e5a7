"""`Page`: what a notebook shows its findings, pictures and tables with."""

from __future__ import annotations

import base64
import io
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import pandas as pd
from IPython.display import HTML, display
from markupsafe import Markup, escape
from PIL import Image

from yieldhedge import files
from yieldhedge.data.tables import YIELD_CAVEAT
from yieldhedge.report import markup, style
from yieldhedge.report.catalogue import PAGE_FOLDER_VARIABLE, PAGE_SUMMARY, STAGE_OF, STAGES, TOPICS
from yieldhedge.report.charts import in_notebook
from yieldhedge.report.results import Results
from yieldhedge.wording import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_PER_INCH = 200
_MOST_OPEN = 7  # rows; a longer table is folded away
_MOST_CELLS = 8000  # a larger table is left to its file, whole, and is never shown in part

MadeFrom = str | Iterable[str]


class Page:
    """Shows a topic's text, tables and figures, and keeps what report.html quotes from them.

    Every string is plain text. `made_from` names the tables behind a table or figure, and `lead`
    repeats a picture in report.html.
    """

    def __init__(self, results: str | os.PathLike[str], topic: str) -> None:
        self.results = Results(results)
        self.topic = topic
        self._folder = os.environ.get(PAGE_FOLDER_VARIABLE)
        self._summary: dict[str, Any] = {"findings": [], "lead": "", "captions": {}}
        self._links = {site: markup.site_link(site) for site in self.results.sites}
        html = Markup(in_notebook(Markup("<h1>{}</h1>").format(TOPICS[topic].title)))
        if self.results.synthetic:
            html += markup.paragraph(markup.SYNTHETIC, "synthetic")
        caveats = self.results.caveats
        if not TOPICS[topic].uses_yields:
            caveats = caveats[caveats["data"] != YIELD_CAVEAT]
        self._show(html + markup.caveats(self._with_sites(caveats)))

    def findings(self, sentences: Iterable[str]) -> None:
        """What the page found, in plain words. The first is its headline in report.html."""
        new = list(filter(None, sentences))
        self._summary["findings"] += new
        self._show(markup.bullets(new, "findings"))

    def heading(self, text: str) -> None:
        """Start a section."""
        self._show(Markup("<h2>{}</h2>").format(text))

    def text(self, text: str) -> None:
        """Show a paragraph."""
        self._show(markup.paragraph(text))

    def bullets(self, items: Iterable[str], summary: str = "") -> None:
        """A list, folded away under `summary` if one is given."""
        html = markup.bullets(items, "notes" if summary else "")
        self._show(markup.folded(summary, html) if summary else html)

    def notes(self, *stages: str) -> None:
        """What these stages skipped or could not tell: each note once, with its sites."""
        self.remarks(self.results.notes(*stages), "What was skipped or could not be told")

    def remarks(self, rows: pd.DataFrame, summary: str) -> None:
        """Rows of `site` and `text`, folded away under `summary`."""
        lines = self._with_sites(rows)
        self.bullets(lines, f"{summary} ({counted(len(lines), 'note')})")

    def picture(self, picture: markup.Picture | None, *, lead: bool = False) -> None:
        """Show an SVG chart or a heat map, if there is one."""
        if picture:
            html = escape(replace(picture, caption=self._labelled(picture.caption)))
            self._show(html + self._origin(picture.made_from))
            self._keep(html, lead)

    def table(
        self,
        frame: pd.DataFrame,
        caption: str,
        made_from: MadeFrom,
        columns: markup.Columns | None = None,
        *,
        formats: Mapping[str, str] | None = None,
        lead: bool = False,
    ) -> None:
        """Shows nothing for an empty table, and folds away a long one unless it is the `lead`.

        `formats` goes with a frame whose columns already have their headings. Sites become links.
        """
        if frame.empty:
            return
        columns = columns or {name: (name, (formats or {}).get(name, "")) for name in frame}
        for name in {"site", "Site"} & set(columns):
            links = [self._links.get(site, site) for site in frame[name]]
            frame = frame.assign(**{name: pd.Series(links, frame.index, object)})
        caption, origin = self._labelled(caption), self._origin(made_from)
        if len(frame) * len(columns) > _MOST_CELLS:
            caption += f" Its {len(frame):,} rows are too many for a page: open its file."
            self._show(markup.paragraph(caption, "caption") + origin)
        elif lead or len(frame) <= _MOST_OPEN:
            self._show(markup.paragraph(caption, "caption") + markup.table(frame, columns) + origin)
        else:
            title, _, rest = caption.partition(". ")
            body = markup.paragraph(rest, "caption") + markup.table(frame, columns) + origin
            self._show(markup.folded(f"{title.rstrip('.')} ({len(frame):,} rows)", body))

    def figure(
        self, figure: Figure, name: str, caption: str, made_from: MadeFrom, *, lead: bool = False
    ) -> None:
        """A Matplotlib figure, also saved as `figures/<name>.png` and `.pdf`."""
        caption = self._labelled(caption)
        if self.results.synthetic:
            _stamp(figure)
        png = _render(figure, "png")
        image = base64.b64encode(png).decode()
        picture = {"image/png": image, "text/plain": caption}
        display(picture, metadata={"image/png": {"width": 720}}, raw=True)
        below = markup.paragraph(caption, "caption")
        self._show(below + self._origin(made_from))
        self._keep(markup.image(image, caption) + below, lead)
        self._summary["captions"][name] = caption
        if self._folder:
            Path(self._folder, f"{name}.png").write_bytes(png)
            Path(self._folder, f"{name}.pdf").write_bytes(_render(figure, "pdf"))

    def close(self) -> None:
        """Save the findings and the lead picture for report.html, if the workflow ran the page."""
        if self._folder:
            files.write_json(Path(self._folder, PAGE_SUMMARY), self._summary)

    # The pages here do not call these three. They are released, for users' own notebooks.

    def equations(self, lines: Iterable[str]) -> None:
        """Show equations in plain text, one to a line."""
        self.bullets(lines)

    def links(self, targets: Mapping[str, str]) -> None:
        """Show links, by their text, to paths within the results folder."""
        self.bullets(markup.link(f"../{quote(path)}", text) for text, path in targets.items())

    def drawn(self, table: pd.DataFrame) -> list[str]:
        """The first few sites of a table. Says so if that is not all of them."""
        sites, count = self.results.drawn(table), table["site"].nunique()
        if count > len(sites):
            self.text(f"Only the first {len(sites)} of {count} sites are drawn.")
        return sites

    def _keep(self, html: Markup, lead: bool) -> None:
        if lead and not self._summary["lead"]:
            self._summary["lead"] = str(html)

    def _with_sites(self, rows: pd.DataFrame) -> list[str]:
        return markup.notes_with_sites(rows, self.results.sites)

    def _labelled(self, caption: str) -> str:
        return f"{caption} Synthetic data." if self.results.synthetic else caption

    def _origin(self, made_from: MadeFrom) -> Markup:
        parts = []
        for name in [made_from] if isinstance(made_from, str) else made_from:
            rule, path = STAGE_OF[name], f"tables/{name}.csv"
            if (self.results.folder / path).exists():
                parts.append(markup.link(f"../{path}", f"{name}.csv") + f" (rule {rule})")
            elif name not in STAGES[rule].published:
                parts.append(escape(f"{name}.csv under data/{rule} (rule {rule})"))
        return markup.paragraph("From " + Markup(", ").join(parts), "origin")

    def _show(self, html: Markup) -> None:
        if html:
            # These classes stop Jupyter from reading a `$` as mathematics.
            display(HTML(f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'))


def _stamp(figure: Figure) -> None:
    """Label the figure in a strip of its own, so that the label survives being copied out."""
    strip = 0.17 / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, strip, 1, 1 - strip))
    figure.text(0.995, 0.15 * strip, "synthetic data", ha="right", va="bottom", color=style.RED)


def _render(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if kind == "pdf":
            figure.savefig(
                content, format=kind, dpi=_DOTS_PER_INCH, metadata={"CreationDate": None}
            )
            return content.getvalue()
        figure.savefig(content, format="tiff", dpi=_DOTS_PER_INCH)
    # The layout is settled now, and working it out again would take as long as drawing.
    figure.set_layout_engine("none")
    # A palette of 256 colours makes the file a quarter of the size, and quicker to compress.
    pixels, png = Image.open(content).convert("RGB"), io.BytesIO()
    pixels.quantize(method=Image.Quantize.MAXCOVERAGE).save(png, "png", dpi=[_DOTS_PER_INCH] * 2)
    return png.getvalue()
