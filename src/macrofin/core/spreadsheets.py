"""Keep a user's text from being run by the spreadsheet that opens one of our CSV files."""


def inert(cell: object) -> object:
    """With ' before it, if it is text that a spreadsheet would take for a formula."""
    if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")):
        try:
            float(cell)
        except ValueError:
            return f"'{cell}"
    return cell
