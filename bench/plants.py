"""Plants of any size."""

from pathlib import Path


def line_of_sidings(count: int, folder: Path) -> Path:
    """Single track with a siding every ten miles, and a pair of automatic signals between each."""
    sidings = (
        f'{{ name = "S{n}", milepost = {10 * n + 5}, lever = {4 * n + 1} }}' for n in range(count)
    )
    signals = (f"{100 * n}, {100 * n + 1}" for n in range(1, count))
    path = folder / f"sidings-{count}.toml"
    path.write_text(
        f'format = 1\nname = "{count} sidings"\n[[lines]]\nends = ["west", "east"]\n'
        f"mileposts = [0, {10 * count}]\nsidings = [{', '.join(sidings)}]\n"
        f"intermediates = [{', '.join(signals)}]\n"
    )
    return path
