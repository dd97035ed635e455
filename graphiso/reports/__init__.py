"""Results as pictures and files. Matplotlib is imported only when a picture is drawn."""

from graphiso.reports.pictures import plot, plot_convergence
from graphiso.reports.saving import output_format, write_matrix

__all__ = ["output_format", "plot", "plot_convergence", "write_matrix"]
