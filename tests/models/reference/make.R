# Simulates small data sets, fits them with R's packages, and writes both beside this script.
# Run it in this folder: Rscript make.R. It needs flexmix, jsonlite, ordinal, pls and rjags.
suppressMessages({
  library(flexmix); library(nlme); library(ordinal); library(rjags); library(splines)
})
set.seed(1)
saved <- function(table, name) {
  table <- round(table, 3)
  write.csv(table, paste0(name, ".csv"), row.names = FALSE, quote = FALSE)
  table
}

# Least-squares coefficients A in cubic B-splines, times their inner products, by Simpson's rule.
bsplines <- function(t, size) splineDesign(c(0, 0, 0, seq(0, 1, length = size - 2), 1, 1, 1), t)
gram <- function(size) {
  values <- bsplines(seq(0, 1, length = 3001), size)
  crossprod(values, values * c(1, rep(c(4, 2), length = 2999), 1) / 9000)
}
expanded <- function(curves, size) {
  t(qr.solve(bsplines(seq(0, 1, length = ncol(curves)), size), t(curves))) %*% gram(size)
}

t <- seq(0, 1, length = 12)
noise <- matrix(rnorm(100 * 12), 100)
zone <- cut(noise %*% sin(2 * pi * t) + rlogis(100), c(-Inf, -1.5, 0, 2, Inf), labels = FALSE)
zones <- saved(data.frame(zone, x = noise), "zones")
design <- expanded(as.matrix(zones[-1]), 6)
fit <- clm(ordered(zones$zone) ~ design)
found <- list(clm = list(
  log_likelihood = fit$logLik, thresholds = fit$alpha, beta = c(bsplines(t, 6) %*% fit$beta)
))

subject <- rep(1:10, each = 3)
condition <- rep(1:3, 10)
curves <- outer(condition, dnorm(t, 0.3, 0.1) / 6) + outer(condition == 2, t) + rnorm(10)[subject]
strides <- saved(data.frame(subject, condition, x = curves + rnorm(360, 0, 0.4)), "strides")
within <- apply(strides[-(1:2)], 2, function(x) x - ave(x, subject))
root <- chol(gram(7) + 0.01 * crossprod(diff(diag(7), differences = 2)))
design <- expanded(within, 7) %*% solve(root)
scores <- unclass(pls::plsr(diag(3)[condition, 1:2] ~ design, 3, method = "kernelpls")$scores)
found$lda <- list(pls = scores, scores = predict(MASS::lda(scores, condition))$x)

runner <- rep(1:40, each = 12)
km <- rep(1:12, 40)
form <- c(replicate(40, arima.sim(list(ar = 0.6), 12, sd = 0.3)))
own <- rnorm(40, 0, 0.3)[runner] + rnorm(40, 0, 0.04)[runner] * km
speed <- 12 - 0.08 * km * (runner > 25) + own + form + rnorm(480, 0, 0.25)
race <- saved(data.frame(runner, km, speed), "race")
fit <- stepFlexmix(
  speed ~ poly(km, 3) | runner, data = race, k = 2, nrep = 10, verbose = FALSE,
  model = FLXMRglmfix(varFix = TRUE), control = list(minprior = 0, tolerance = 1e-10)
)
means <- fitted(fit)[1:12, ]
slow_first <- order(colMeans(means))
found$flexmix <- list(
  log_likelihood = fit@logLik, speeds = t(means[, slow_first]),
  membership = posterior(fit)[km == 1, slow_first]
)
fit <- lme(
  speed ~ poly(km, 3), race, ~ km | runner, corExp(form = ~km, nugget = TRUE), method = "ML"
)
found$lme_race <- list(log_likelihood = fit$logLik, speeds = matrix(fitted(fit), 40, byrow = TRUE))

subject <- rep(1:20, each = 7)
x <- c(replicate(20, seq(runif(1, 0.05, 0.2), 1, length = 7)))
past <- pmax(x - rnorm(20, 0.4, 0.08)[subject], 0)
y <- 7 + 10 * past + rnorm(20, 12, 3)[subject] * past^2 + rnorm(20, 0, 0.6)[subject]
tests <- saved(data.frame(subject, x, y = y + rnorm(140, 0, 0.6)), "step_tests")
tests$s <- ns(tests$x, knots = median(unique(tests$x)))
fit <- lme(y ~ s, tests, ~ s | subject, method = "ML", control = lmeControl(opt = "optim"))
found$lme_tests <- list(log_likelihood = fit$logLik, sigma = fit$sigma)

delay_model <- function(delay, rise, watched) {
  text <- sprintf("model {
    for (j in 1:length(y)) {
      z[j] <- max(x[j] - %s, 0)
      y[j] ~ dnorm(a + %s + u[subject[j]], by_sigma)
    }
    for (i in 1:20) { u[i] ~ dnorm(0, by_tau); own[i] ~ dnorm(c, by_nu) T(low, high) }
    a ~ dnorm(0, 0.001); b1 ~ dnorm(0, 0.001); b2 ~ dnorm(0, 0.001)
    c ~ dunif(low, high); d ~ dunif(0, 20)
    by_sigma ~ dgamma(2, 0.01); by_tau ~ dgamma(2, 0.01); by_nu ~ dgamma(2, 0.01)
    sigma <- pow(by_sigma, -0.5); tau <- pow(by_tau, -0.5); nu <- pow(by_nu, -0.5)
  }", delay, rise)
  known <- c(tests[c("x", "y", "subject")], low = min(tests$x), high = max(tests$x))
  start <- list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 1, c = 0.4, d = 1)
  model <- jags.model(textConnection(text), known, start, quiet = TRUE)
  update(model, 2000, progress.bar = "none")
  draws <- coda.samples(model, c("a", "b2", "c", "sigma", "tau", watched), 1e5, progress.bar = "none")
  lapply(as.data.frame(draws[[1]]), function(d) {
    list(mean = mean(d), sd = sd(d), ess = unname(effectiveSize(d)))
  })
}
load.module("glm", quiet = TRUE)
found$jags <- list(
  MQDV = delay_model("own[subject[j]]", "b1 * z[j] + b2 * z[j]^2", c("b1", "nu")),
  MPD = delay_model("c", "b2 * pow(z[j], d)", "d")
)

packages <- c("base", "flexmix", "MASS", "nlme", "ordinal", "pls", "rjags")
found$versions <- lapply(setNames(nm = packages), function(p) format(packageVersion(p)))
found$versions$JAGS <- format(jags.version())
jsonlite::write_json(found, "results.json", auto_unbox = TRUE, digits = I(8), pretty = TRUE)
