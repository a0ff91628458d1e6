"""The analyses that the Forecast page follows. They share their main shock and moment."""

from dashapp.components import results
from dashapp.components.actions import does
from dashapp.components.live import Live
from dashapp.scene import Scene

FORECAST, SHAKING = Live("forecast", "forecast"), Live("shaking", "forecast")
STATISTICS = Live("statistics", "statistics", "forecast", ("main_shock", "as_of", "radius_km"))
SEQUENCES = Live("sequences", "sequences")


@does("save-forecast", reads=True)
def save(view: dict[str, str], file: str) -> None:
    """The file is named after its analysis and table."""
    scene, (analysis, _dash, table) = Scene.of(view), file.removesuffix(".csv").partition("-")
    live = next(each for each in (FORECAST, SHAKING, STATISTICS, SEQUENCES) if each.name == analysis)
    results.send(
        scene, file, live.result(scene, **{"event_ids": None} if live is SEQUENCES else {}).tables[table]
    )
