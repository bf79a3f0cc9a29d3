"""Text from a driver, made harmless."""


def blanked(text: str) -> str:
    """Return one line, with a space for each character that could steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
