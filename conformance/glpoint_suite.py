"""The suite as pytest sees it: this file stands for every case, and is in each node id."""
