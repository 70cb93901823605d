"""Reading the scripts that are the browser's half of a component."""

from pathlib import Path


def beside(module_file: str, *names: str) -> str:
    """Return the scripts of these names in a module's folder, joined into one."""
    paths = (Path(module_file).with_name(f"{name}.js") for name in names)
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)
