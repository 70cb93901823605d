"""The sample scenarios, and where they and the app's script are."""

from functools import cache
from pathlib import Path

from pbsched.model import Instance
from pbsched.opening import read_instance

_PACKAGE = Path(__file__).parent
# A wheel carries app.py, .streamlit/ and sample_instances/ in _home. A checkout has them on top.
HOME = _PACKAGE / "_home" if (_PACKAGE / "_home").is_dir() else _PACKAGE.parent
PAPER = "paper_example"


@cache
def samples() -> dict[str, Instance]:
    """Return the samples by file name: the paper's example first, and then from small to large."""
    found = {path.stem: read_instance(path) for path in (HOME / "sample_instances").glob("*.json")}
    return dict(
        sorted(found.items(), key=lambda item: (item[0] != PAPER, len(item[1].jobs), item[0]))
    )
