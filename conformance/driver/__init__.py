"""Reaching a driver and drawing on it. Runs in a worker; the parent reads only its options,
environment and advice, which load no GL.
"""
