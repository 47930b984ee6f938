"""Keeps JupyterLab's sanitized HTML export readable. jupyter_server_config.json points here."""

import re

from nbconvert import filters

# nbconvert's sanitizer prints even these as raw text, which ruins prose and tables.
_HARMLESS = "p|br|hr|h[1-6]|thead|tbody|th|details|summary|sub|sup"
_ESCAPED_TAG = re.compile(rf'&lt;(/?(?:{_HARMLESS}))(?: [\w-]+="[^"<>]*")* ?/?&gt;')


def clean_html(html: str) -> str:
    """Sanitize as usual, then restore the tags of plain structure, without their attributes."""
    return _ESCAPED_TAG.sub(r"<\1>", filters.clean_html(html))
