"""Models as workbooks and parts lists, read and written."""
