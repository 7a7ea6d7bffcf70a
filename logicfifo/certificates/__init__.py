"""The checker of certificates. docs/certificates.md has the format and the argument."""
