# Samples one delay model with JAGS. Arguments: the model, a CSV of x, y and subject, the CSV to
# write (one chain after the other), the draws in each chain, and "glm" to load that module.
# Prints the CPU seconds of sampling alone, without compiling, adapting or burning in.
suppressMessages(library(rjags))
if (commandArgs(TRUE)[5] == "glm") load.module("glm", quiet = TRUE)
given <- commandArgs(TRUE)
power <- grepl("P", given[1])
varying <- grepl("V", given[1])
points <- read.csv(given[2])

rise <- if (power) "b2 * pow(past[j], d)" else "b1 * past[j] + b2 * past[j]^2"
text <- paste(
  "model {",
  "for (j in 1:length(y)) {",
  sprintf("past[j] <- max(x[j] - %s, 0)", if (varying) "own[subject[j]]" else "c"),
  sprintf("y[j] ~ dnorm(a + %s + u[subject[j]], by_sigma)", rise),
  "}",
  "for (i in 1:n) {",
  "u[i] ~ dnorm(0, by_tau)",
  if (varying) "own[i] ~ dnorm(c, by_nu) T(low, high)",
  "}",
  "a ~ dnorm(0, 0.001); b2 ~ dnorm(0, 0.001); c ~ dunif(low, high)",
  if (power) "d ~ dunif(0, 20)" else "b1 ~ dnorm(0, 0.001)",
  "by_sigma ~ dgamma(2, 0.01); sigma <- pow(by_sigma, -0.5)",
  "by_tau ~ dgamma(2, 0.01); tau <- pow(by_tau, -0.5)",
  if (varying) "by_nu ~ dgamma(2, 0.01); nu <- pow(by_nu, -0.5)",
  "}",
  sep = "\n"
)
known <- c(as.list(points), n = max(points$subject), low = min(points$x), high = max(points$x))
starts <- lapply(1:2, function(seed) {
  c(list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = seed, c = 0.3), if (power) list(d = 1))
})
model <- jags.model(textConnection(text), known, starts, n.chains = 2, quiet = TRUE)
update(model, 1000, progress.bar = "none")
watched <- c("a", "b2", "c", "sigma", "tau", if (power) "d" else "b1", if (varying) "nu")
spent <- system.time(
  draws <- coda.samples(model, watched, as.integer(given[4]), progress.bar = "none")
)
write.csv(as.matrix(draws), given[3], row.names = FALSE)
cat(spent[["user.self"]] + spent[["sys.self"]])
