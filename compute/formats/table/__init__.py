"""Tables with a row of headings: CSV and its kin, and the sheets of a workbook."""
