"""Contestants that import something."""

from importlib import import_module


def import_time(meter, module, before, every_name=False):
    for name in before:
        import_module(name)
    with meter:
        loaded = import_module(module)
        for name in loaded.__all__ if every_name else ():
            getattr(loaded, name)
