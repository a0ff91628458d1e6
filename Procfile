web: python -m dashapp serve --no-browser --host ${HOST:-0.0.0.0} --port ${PORT:-8050}
worker: python -m dashapp worker
