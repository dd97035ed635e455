"""The certificate format and its verifier. docs/certificates.md is the specification."""
