# Why stdReg 3.4.2's errors of standardised Cox risks differ from those of standardize--rotterdam-cox.
# Prints each error from the rows' influences, and again with everybody whose time equals an event's taken as an event.
# The second are stdReg's: 0.00917401012, 0.01629318916, 0.01405226274 and 0.02206010276.
source("data-file.R")
library(survival)
d <- read.csv(dataFile("propensity-rotterdam.csv"))
fit <- coxph(Surv(days, died) ~ chemo + age + size + nodes + grade, d, ties = "breslow")
x <- sweep(model.matrix(fit), 2, fit$means)
risk <- exp(drop(x %*% coef(fit)))
atRisk <- outer(d$days, d$days, "<=")
total <- drop(atRisk %*% risk)
means <- atRisk %*% (risk * x) / total

for (horizon in c(1826, 3652)) for (level in 0:1) {
  step <- d$died * (d$days <= horizon) / total
  expected <- risk * drop(t(atRisk) %*% (step / total))
  set <- x
  set[, "chemo"] <- level - fit$means[["chemo"]]
  relative <- exp(drop(set %*% coef(fit)))
  surviving <- exp(-sum(step) * relative)
  byBaseline <- mean(surviving * relative)
  error <- function(own) {
    gradient <- colMeans(surviving * sum(step) * relative * set) - byBaseline * colSums(own * means)
    influence <- -surviving / nrow(d) + residuals(fit, "dfbeta") %*% gradient + byBaseline * (own - expected)
    format(sqrt(nrow(d) * var(drop(influence))), digits = 10)
  }
  tied <- (d$days %in% d$days[d$died == 1]) * (d$days <= horizon) / total
  cat(horizon, level, error(step), error(tied), "\n")
}
