"""Speed and size, measured by ``make bench``. Each suite is a module with a ``run()``."""
