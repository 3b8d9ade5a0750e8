# Fits the speed part alone with flexmix, for 1 to 5 clusters with 10 starts each. Prints the
# seconds, and then each best log-likelihood. No cluster is dropped for being small.
suppressMessages(library(flexmix))
laps <- read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE, col.names = c("runner", "km", "speed"))
set.seed(0)
time <- system.time(
  fits <- stepFlexmix(speed ~ poly(km, 3) | runner, data = laps, k = 1:5, nrep = 10, verbose = FALSE,
                      model = FLXMRglmfix(varFix = TRUE), control = list(minprior = 0))
)
cat(time[["elapsed"]], sapply(fits@models, function(fit) fit@logLik))
