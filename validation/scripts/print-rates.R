# Rates and standardised ratios with exact limits. Read by the other scripts.
source("print-rows.R")
rate <- function(prefix, d, y, per) {
  limits <- poisson.test(d, y)$conf.int * per
  term(paste0(prefix, "rate"), estimate = per * d / y, lower = limits[1], upper = limits[2])
  stat(paste0(prefix, "events"), d)
  json(statistic = paste0(prefix, "personTime"), value = y, tolerance = 1e-8)
}
doubled <- function(...) min(1, 2 * poisson.test(..., alternative = "less")$p.value, 2 * poisson.test(..., alternative = "greater")$p.value)
smr <- function(prefix, observed, expected) {
  test <- poisson.test(observed, expected)
  term(paste0(prefix, "smr"), estimate = log(observed / expected), lower = log(test$conf.int[1]), upper = log(test$conf.int[2]), p = doubled(observed, expected))
  stat(paste0(prefix, "expected"), expected)
}
