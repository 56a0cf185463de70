"""Where the configs and the starter set are: inside an installed wheel, or in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parents[1]

CONFIG = _ROOT / "config"
STARTER = _ROOT / "layers" / "starter"
