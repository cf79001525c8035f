"""Making a horizon of a few periods roll."""

from nedpf.horizon import small_system, window_bounds, window_sizes, windows


def roll_by(monkeypatch, kept, look_ahead):
    def sizes_for(instance):
        return window_sizes.sizes_for(instance)._replace(kept=kept, look_ahead=look_ahead)

    monkeypatch.setattr(windows, "sizes_for", sizes_for)
    monkeypatch.setattr(small_system, "_MOST_VARIABLES", 0)
    monkeypatch.setattr(window_sizes, "_WHOLE_VARIABLES", 0)
    monkeypatch.setattr(window_bounds, "_PART_STATES", 0)
