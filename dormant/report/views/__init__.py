"""Each result as headings, paragraphs and tables. `dispatch` lists them."""
