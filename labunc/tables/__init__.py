"""People's numbers, pasted cells and spreadsheet files in; rows out."""
