"""A result or a rating as a whole: its summary, its reasons, its page and its workbook."""
