import re

from playwright.sync_api import expect

from tools.dashboard import serving


def choose(page, name, *options):
    page.click(f"#{name}")
    for option in options:
        page.get_by_role("option", name=option, exact=True).click()
    page.keyboard.press("Escape")


def test_a_study_is_set_up_cancelled_finished_flipped_compared_and_pinned(dashboard):
    page = dashboard.page
    headline = page.locator("#sensitivity-headline")
    dashboard.open("/sensitivity?project=example-trinidad&magnitude=2,")
    choose(page, "study-analysis", "Location")
    dashboard.settle()
    choose(page, "study-factors", "Vp/Vs")
    page.locator("#study-values input").fill("1.6:1.9:40")
    page.get_by_role("button", name="Run the study").click()
    expect(headline).to_contain_text(re.compile("Runs finished: [1-9]"))
    page.click("#job-cancel")
    page.get_by_role("button", name="Finish", exact=True).click()
    expect(headline).to_contain_text("Runs finished: 40 of 40")
    expect(headline).to_contain_text("Fragile. Median depth")
    page.locator(".panel-outcome [role=slider]").press("End")
    expect(page.locator("#trial-words")).to_contain_text("Vp/Vs 1.9")
    dashboard.choose("Wander")
    assert dashboard.drawn("wander-map", "wander") > 100
    dashboard.choose("Compare")
    expect(page.locator("#differences tbody tr").first).to_have_text("Vp/Vs1.61.6077")
    dashboard.press("Q in the simulation")
    expect(headline).to_contain_text("Runs finished: 6 of 6")
    dashboard.press("Pin the verdict")
    dashboard.go_to("briefing")
    expect(page.locator("#slide-list")).to_contain_text("conclusion")


def test_a_reader_logs_in_looks_and_is_told_when_the_server_is_gone(visit, tmp_path):
    variables = {"SISMOSCOPIO_PASSWORD": "for the editors", "SISMOSCOPIO_READER_PASSWORD": "for the readers"}
    with serving(tmp_path, env=variables) as server:
        dashboard = visit(
            server, "es-MX", expects="status of 40[13]|ERR_CONNECTION|Failed to fetch|did not respond"
        )
        page = dashboard.page
        page.goto(f"{server.url}/hazard?project=example-baja&tab=sources")
        page.get_by_label("Contraseña").fill("for the readers")
        page.keyboard.press("Enter")
        expect(page.locator("#hazard-headline")).to_contain_text("PGA")
        expect(page.get_by_role("button", name="Falla", exact=True)).to_be_disabled()
        for name in ("magnitudes", "mechanisms", "sensitivity", "briefing"):
            dashboard.go_to(name)
            assert page.locator("#trouble").is_hidden()
        page.get_by_text("Institución y horarios").click()
        page.fill("#institution", "Otra")
        page.keyboard.press("Enter")
        expect(page.locator("#trouble")).to_contain_text("solo lectura")
    page.click("#rail [data-page=data]")
    expect(page.locator("#trouble")).to_contain_text("El servidor no responde")
