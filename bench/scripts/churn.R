# Makes many small objects and keeps none, which a heap that is too large slows down.
total <- 0
for (i in 1:2e6) total <- total + length(list(i, c(a = i), letters[i %% 26]))
cat(total)
