"""What a driver remembers from one draw to the next."""
