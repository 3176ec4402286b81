"""What the tests of the designer page do and read there."""

import base64

from browsers import downloaded

SET = {"kind": "planetary", "sun": 18, "planet": 18, "width": 3}
PASSED = "Goes together and turns"
SPY_ON_SOLIDS = """Object.defineProperty(Object.prototype, "isTilted", {
  configurable: true,
  set(value) {
    window.solids = Object.defineProperty(this, "isTilted", { value, writable: true });
  },
})"""
SCRIPT = "<img src=x onerror=alert(1)></script>"


def verdict(page):
    """Once there is no more to come."""
    page.wait_for_selector("#datasheet:not(.stale) > *, #verdict.unread", state="attached")
    return page.inner_text("#verdict")


def shown(page, selector, text):
    page.locator(selector).filter(has_text=text).first.wait_for()


def ratio_becomes(page, ratio):
    page.locator(f'#ratio:text-is("{ratio} : 1")').wait_for()


def field(page, name):
    return page.locator(f'#design [name="{name}"]')


def lit(page):
    rows = page.locator('#design .field:not([data-lit=""])')
    return rows.evaluate_all("rows => rows.map((row) => row.dataset.field)")


def drop(page, name, data, target="body"):
    page.evaluate(
        """([name, text, target]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([unpacked(text, Uint8Array)], name));
          const event = new DragEvent("drop", { dataTransfer, bubbles: true });
          document.querySelector(target).dispatchEvent(event);
        }""",
        [name, base64.b64encode(data).decode(), target],
    )


def is_in_view(page, selector):
    """Whether all of it is within the window, and nothing covers its middle."""
    return page.locator(selector).first.evaluate(
        """(element) => {
          const { left, right, top, bottom } = element.getBoundingClientRect();
          const seen = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
          const isInside = left >= 0 && right <= innerWidth && top >= 0 && bottom <= innerHeight;
          return isInside && element.contains(seen);
        }"""
    )


def rows(page, selector):
    """The cells of each row of a table."""
    cells = "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    return page.locator(f"{selector} tr").evaluate_all(cells)


def download(page):
    return downloaded(page, lambda: page.click("#download"))[1]
