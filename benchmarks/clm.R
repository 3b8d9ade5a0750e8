# Fits R's ordinal::clm to a design whose first column is the label.
# Prints the median seconds of three fits, and the log-likelihood.
suppressMessages(library(ordinal))
design <- read.csv(commandArgs(TRUE)[1], header = FALSE)
design$V1 <- ordered(design$V1)
seconds <- sapply(1:3, function(i) system.time(fit <<- clm(V1 ~ ., data = design))[["elapsed"]])
cat(median(seconds), format(fit$logLik, digits = 10))
