"""Retake the pictures in `docs/images`: `python -m tools.screenshots`."""

from tools.dashboard import ROOT, fresh_dashboard


def main() -> None:
    with fresh_dashboard() as dashboard:
        page = dashboard.page
        dashboard.open("/relocate")
        dashboard.run()
        page.screenshot(path=ROOT / "docs" / "images" / "relocate.png")
        dashboard.open("/locate?tab=event")
        page.wait_for_selector("#stations-map .imagelayer image", state="attached")
        page.screenshot(path=ROOT / "docs" / "images" / "locate.png")
        dashboard.open("/magnitudes?tab=regression&segments=2&break_at=4")
        page.screenshot(path=ROOT / "docs" / "images" / "magnitudes.png")
        dashboard.open("/waveforms?event=837&motion=velocity")
        page.screenshot(path=ROOT / "docs" / "images" / "waveforms.png")
        dashboard.open("/mechanisms?event=11")
        page.screenshot(path=ROOT / "docs" / "images" / "mechanisms.png")
        dashboard.open("/mechanisms?tab=tensor&event=11")
        page.screenshot(path=ROOT / "docs" / "images" / "tensor.png")
        dashboard.open("/hazard")
        page.wait_for_selector("#hazard-map .imagelayer image")
        page.screenshot(path=ROOT / "docs" / "images" / "hazard.png")
        for name in ("forecast", "briefing"):
            dashboard.open(f"/{name}?forecast.as_of=2020-08-18 15:30&slide=where")
            page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
        dashboard.open("/sequence?event=11")
        page.wait_for_selector("#map .imagelayer image")
        page.screenshot(path=ROOT / "docs" / "images" / "sequence.png")


if __name__ == "__main__":
    main()
