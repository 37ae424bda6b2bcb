# Prints estimates whose variance comes from a design or from influences. Read by the other scripts.
case <- function(name) cat("##", name, "\n")
emit <- function(...) cat(jsonlite::toJSON(lapply(list(...), unname), auto_unbox = TRUE, digits = I(10)), "\n")
stat <- function(name, value, tolerance = 1e-6) emit(statistic = name, value = as.numeric(value), tolerance = tolerance)
pval <- function(name, value) emit(statistic = name, value = as.numeric(value), tolerance = 1e-4, relative = TRUE)
wald <- function(name, b, se, df = Inf, tolerance = 1e-6) for (j in seq_along(name))
  emit(term = name[j], estimate = b[j], se = se[j], lower = b[j] - qt(.975, df) * se[j], upper = b[j] + qt(.975, df) * se[j],
       p = 2 * pt(-abs(b[j] / se[j]), df), tolerance = tolerance)
tight <- glm.control(1e-14, 100)
# A risk has logit limits, a ratio is on the log scale, and an attributable fraction has limits from log(1 - fraction).
risk <- function(name, r, se, df = Inf, tolerance = 1e-6) { h <- qt(.975, df) * se / (r * (1 - r))
  emit(term = name, estimate = r, se = se, lower = plogis(qlogis(r) - h), upper = plogis(qlogis(r) + h), tolerance = tolerance) }
fraction <- function(name, a, se, df = Inf, tolerance = 1e-6) { h <- qt(.975, df) * se / (1 - a)
  emit(term = name, estimate = a, se = se, lower = 1 - (1 - a) * exp(h), upper = 1 - (1 - a) * exp(-h), tolerance = tolerance) }
# r: risks at each level, the reference first, and perhaps as observed, last. V: their covariance.
risks <- function(levels, r, V, at = "", df = Inf, tolerance = 1e-6) {
  name <- function(j, what) paste0("standardized/", levels[j], "/", what, at)
  se <- function(j, g) sqrt(drop(g %*% V[c(1, j), c(1, j)] %*% g))
  for (j in seq_along(levels)) {
    risk(name(j, "risk"), r[j], sqrt(V[j, j]), df, tolerance)
    if (j == 1) next
    wald(name(j, "riskDifference"), r[j] - r[1], se(j, c(-1, 1)), df, tolerance)
    wald(name(j, "riskRatio"), log(r[j] / r[1]), se(j, c(-1 / r[1], 1 / r[j])), df, tolerance)
    stat(name(j, "numberNeeded"), 1 / (r[j] - r[1]), 1e-5)
  }
  k <- length(r)
  if (k > length(levels)) fraction(paste0("standardized/attributableFraction", at), 1 - r[1] / r[k], se(k, c(-1 / r[k], r[1] / r[k]^2)), df, tolerance)
}
