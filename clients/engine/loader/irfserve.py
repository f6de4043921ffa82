"""`import irfserve`, for the full package.

The light client owns the folder `irfserve/`, and pip deletes a file that two packages share when either is removed. So
the full package keeps its copy in `irfserve_engine/client`, and loads it from here. Where both are installed, Python
prefers the folder to this module.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from irfserve_engine.client import *  # noqa: F403

_spec = spec_from_file_location(__name__, Path(__file__).with_name("irfserve_engine") / "client/__init__.py")
assert _spec and _spec.loader
sys.modules[__name__] = module_from_spec(_spec)
_spec.loader.exec_module(sys.modules[__name__])
