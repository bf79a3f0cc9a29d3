"""Reading files as people save them, and replacing them safely. Any process."""
