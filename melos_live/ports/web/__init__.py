"""This package serves the stage page.

`port` runs beside the clock, `process` serves the browsers, and `page/` runs in them.
"""

from melos_live.ports.web.port import WebPort

__all__ = ["WebPort"]
