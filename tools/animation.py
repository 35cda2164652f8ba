"""Record the README's moving picture from an exported page: python -m tools.animation SITE"""

import io
import sys
from pathlib import Path

from PIL import Image

from tools.browser import browser_page, time_press

PAGE, DEMO, SLIDER = "01_sine_waves_and_phase.html", "arrows that add up", "jitter"
TARGET = Path(__file__).parents[1] / "docs" / "demo.gif"


def _cleaned(png: bytes) -> Image.Image:
    """Without the faint noise of compression, which would make the file several times as large."""
    return Image.open(io.BytesIO(png)).convert("RGB").point(lambda v: 255 if v > 246 else v)


def main(site: Path) -> None:
    with browser_page() as page:
        page.goto((site / PAGE).resolve().as_uri())
        demo = page.get_by_role("group", name=DEMO)
        slider = demo.get_by_role("slider", name=SLIDER)
        slider.press("Home")
        page.wait_for_timeout(500)
        shots = [demo.screenshot()]
        for _ in range(int(slider.get_attribute("max") or 0)):
            time_press(demo, slider, "ArrowRight")
            shots.append(demo.screenshot())
    pictures = [_cleaned(shot) for shot in shots]
    palette = pictures[len(pictures) // 2].quantize(24, Image.Quantize.MAXCOVERAGE)
    first, *rest = (
        picture.quantize(palette=palette, dither=Image.Dither.NONE)
        for picture in pictures + pictures[-2:0:-1]
    )
    pauses = [900 if n in (0, len(shots) - 1) else 220 for n in range(1 + len(rest))]
    first.save(TARGET, save_all=True, append_images=rest, duration=pauses, loop=0)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
