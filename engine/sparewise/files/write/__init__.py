"""Tables to bytes: workbooks, CSV files, forms and PDFs."""
