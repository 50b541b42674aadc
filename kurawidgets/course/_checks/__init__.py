"""The checks of the labs: the task ``lab4.bound`` is the function ``bound`` in ``lab4.py``."""
