"""Keeps JupyterLab's sanitized HTML export readable. jupyter_server_config.json points here."""

import nh3

# nbconvert's own sanitizer lacks the last three groups. It prints their tags as raw text, which
# ruins prose, and pushes a table's headings out of the table.
_INLINE = "a abbr b code em i span strong sub sup"
_BLOCKS = "blockquote div li ol pre ul"
_PROSE = "br h1 h2 h3 h4 h5 h6 hr p"
_TABLES = "caption table tbody td tfoot th thead tr"
_FOLDS = "details summary"
_TAGS = set(f"{_INLINE} {_BLOCKS} {_PROSE} {_TABLES} {_FOLDS}".split())
_SPANS = {"colspan", "rowspan"}
_ATTRIBUTES = {"*": {"class", "id"}, "a": {"href", "title"}, "td": _SPANS, "th": _SPANS}


def clean_html(html: str | bytes) -> str:
    """Keep the tags of plain structure, and nothing that could run or be fetched."""
    text = html.decode() if isinstance(html, bytes) else str(html)
    return nh3.clean(text, tags=_TAGS, attributes=_ATTRIBUTES)
