"""Sections in; text, chart, PDF or workbook out."""
