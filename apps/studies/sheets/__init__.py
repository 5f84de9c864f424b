"""The editor's mechanism, common to all kinds.

A *sheet* is what the user typed: nested rows of text, stored as it is even when it is wrong. A kind declares its form
once; from that come the page, the sheet of a document, the document of a sheet, and the place of each error.
"""
