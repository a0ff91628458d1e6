"""Retake the pictures in `docs/images`: `python -m tools.screenshots`."""

from tools.dashboard import ROOT, Dashboard, fresh_dashboard

_AS_OF = "forecast.as_of=2020-08-18 15:30"
# The tutorial's, which are taken in Spanish too.
_OF_THE_TUTORIAL = {
    "sequence": "/sequence?event=11",
    "hazard": "/hazard",
    "forecast": f"/forecast?{_AS_OF}",
    "briefing": f"/briefing?{_AS_OF}&slide=where",
}
_OTHERS = {
    "locate": "/locate?tab=event",
    "magnitudes": "/magnitudes?tab=regression&segments=2&break_at=4",
    "waveforms": "/waveforms?event=837&motion=velocity",
    "mechanisms": "/mechanisms?event=11",
    "tensor": "/mechanisms?tab=tensor&event=11",
}


def _take(dashboard: Dashboard, name: str) -> None:
    dashboard.page.wait_for_timeout(1000)  # for a map's backdrop
    dashboard.settle()
    dashboard.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


def main() -> None:
    with fresh_dashboard() as dashboard:
        for ending, addresses in (("", _OF_THE_TUTORIAL | _OTHERS), (".es", _OF_THE_TUTORIAL)):
            dashboard.open("/relocate")
            dashboard.run()
            _take(dashboard, f"relocate{ending}")
            for name, address in addresses.items():
                dashboard.open(address)
                _take(dashboard, name + ending)
            if not ending:
                dashboard.open("/sensitivity")
                dashboard.press("What drives the hazard here")
                dashboard.page.get_by_text("Runs finished: 14 of 14. The").wait_for()
                _take(dashboard, "sensitivity")
                dashboard.press("Español")


if __name__ == "__main__":
    main()
