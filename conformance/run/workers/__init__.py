"""Starting workers, sharing cases out among them, and outliving them. The parent process."""
