"""The science of Sismoscopio. Nothing here imports the application, Dash or Plotly."""

import os

# Must precede numpy: a fork while OpenBLAS threads are alive can freeze the server.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
