"""The ledger of delivered files, their archived bytes, and the event versions that they bring."""
