"""One user's browser. Its tabs are used again: a new one takes three times as long to load."""

_FORGET = """() => new Promise((done) => {
  localStorage.clear();
  sessionStorage.clear();
  indexedDB.deleteDatabase('nedpf').onsuccess = done;
})"""
_SIZE = {"width": 1366, "height": 1400}
# With no GPU, every pixel and every animation is work for the processor.
_SCREEN = {"viewport": _SIZE, "device_scale_factor": 0.5, "reduced_motion": "reduce"}


class Tabs:
    def __init__(self, chromium, address):
        self._chromium = chromium
        self._blank = f"{address}/_stcore/health"
        self._context = chromium.new_context(**_SCREEN)
        self._used = []

    def new_page(self):
        idle = [page for page in self._context.pages if page not in self._used]
        page = idle[0] if idle else self._context.new_page()
        self._used.append(page)
        page.bring_to_front()  # A tab behind another draws two frames a second.
        return page

    def of_another_user(self):
        return self._chromium.new_context(**_SCREEN)

    def leave(self, page):
        page.goto(self._blank)

    def forget(self):
        """As if no page had been opened."""
        for context in self._chromium.contexts:
            if context != self._context:
                context.close()
        for page in self._used:
            self.leave(page)
            page.set_viewport_size(_SIZE)
            page.emulate_media(color_scheme="light")
        while self._used:
            self._used.pop().evaluate(_FORGET)
