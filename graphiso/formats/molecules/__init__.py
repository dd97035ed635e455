"""Cuts files of molecules into records, without RDKit. Parsing them is for `graphiso.chemistry`."""
