web: python -m dashapp serve --no-browser --host ${HOST:-127.0.0.1} --port ${PORT:-8050}
