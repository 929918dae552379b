counts <- read.csv(counts.fn, row.names = 1, check.names = FALSE)
write.csv(counts + 1, out.fn)
