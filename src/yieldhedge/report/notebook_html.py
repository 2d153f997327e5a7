"""An executed notebook as a page, without its code.

nbconvert is not used, because its pages load scripts from the network.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import mistune
from markupsafe import Markup

from yieldhedge.report import markup
from yieldhedge.report.catalogue import TOPICS
from yieldhedge.report.templating import render


def notebook_html(notebook: Mapping[str, Any], topic: str, study: str) -> str:
    """The page of a notebook's Markdown and outputs."""
    markdown = mistune.create_markdown(plugins=["table"])
    parts = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            parts.append(str(markdown(cell["source"])))
        parts += _outputs(cell)
    title, body = TOPICS[topic].title, Markup("\n".join(parts))
    sortable = markup.SORTABLE in body
    return render("notebook.html", title=title, study=study, topic=topic, body=body, sorts=sortable)


def _outputs(cell: Mapping[str, Any]) -> Iterator[str]:
    for output in cell.get("outputs", ()):
        data = output.get("data", {})
        if "image/png" in data:
            yield markup.image(data["image/png"], data["text/plain"])
        elif "text/html" in data:
            yield data["text/html"]
