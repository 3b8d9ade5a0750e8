# Seconds for flexmix to fit the speed part alone, for 1 to 5 clusters with 10 starts each.
suppressMessages(library(flexmix))
laps <- read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE, col.names = c("runner", "lap", "speed"))
set.seed(0)
time <- system.time(
  stepFlexmix(speed ~ poly(lap, 3) | runner, data = laps, k = 1:5, nrep = 10, verbose = FALSE,
              model = FLXMRglmfix(varFix = TRUE))
)
cat(time[["elapsed"]])
