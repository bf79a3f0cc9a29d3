"""Selecting cases, supervising workers, reruns and output. The parent, which never loads GL."""
