"""One interface to every solver of the clearance program. A solver's library loads when it is chosen."""

from solvers.backends.backend import Backend
from solvers.backends.choice import BACKEND_NAMES, get_backend, load_backend
from solvers.backends.clearance import Optimum, maximise_clearance

__all__ = ["BACKEND_NAMES", "Backend", "Optimum", "get_backend", "load_backend", "maximise_clearance"]
