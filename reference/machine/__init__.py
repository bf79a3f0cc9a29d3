"""The state and the errors that a script must lead to. Any process."""
