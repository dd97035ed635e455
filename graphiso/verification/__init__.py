"""`verify` for graphs and molecules alike. It lies above `chemistry`, since the verifier itself knows only graphs."""

from graphiso.verification.routing import verify

__all__ = ["verify"]
