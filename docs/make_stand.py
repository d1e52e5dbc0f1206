"""Draws images/stand.png, the picture in the README."""

from pathlib import Path

from PIL import Image

import fspm

HEIGHT, WIDTHS = 620, (720, 560)

if __name__ == "__main__":
    scenario = fspm.load_scenario("intercrop", {"days": 80, "field.size": ["2.7 m", "1.5 m"]})
    result = fspm.Simulation(scenario).run()
    same = {"day": 80, "azimuth": 16, "elevation": 12, "caption": ""}
    sheet = Image.new("RGB", (sum(WIDTHS), HEIGHT))
    sheet.paste(fspm.view.render(result, size=(WIDTHS[0], HEIGHT), **same))
    lit = fspm.view.render(result, colour="light", roots=False, size=(WIDTHS[1], HEIGHT), **same)
    sheet.paste(lit, (WIDTHS[0], 0))
    sheet.save(Path(__file__).with_name("images") / "stand.png", optimize=True)
