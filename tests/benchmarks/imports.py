"""Contestants that import something."""

from importlib import import_module


def import_time(meter, module, before):
    for name in before:
        import_module(name)
    with meter:
        import_module(module)
