"""A result in, sections out. The page, the PDF, the workbook and the terminal all draw the same sections."""
