"""The application: pages, figures, projects on disk and the command line. It holds no science."""
