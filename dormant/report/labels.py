"""Users' names where a drawing has little room."""


def shortened(text: str, most: int = 32) -> str:
    """The text without its middle, if it is too long: names often differ only at their ends."""
    tail = most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"
