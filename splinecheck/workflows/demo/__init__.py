"""The whole job on simulated instruments, in a folder of its own."""
