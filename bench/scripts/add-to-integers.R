write_output(read_counts() + 1)
