"""What a case asks for: points, their state, programs and scripts. Any process."""
