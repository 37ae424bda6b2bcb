# Prints the values of the cases standardize--*. Run it from this folder.
source("data-file.R")
suppressMessages({ library(survival); library(stdReg); library(AF) })
source("print-weighted.R")
# Influence values by brute force: refit with one unit's weight moved up and down.
influence <- function(estimate, unit, w = rep(1, length(unit)), h = 1e-4)
  do.call(rbind, lapply(unique(unit), function(u) (estimate(w * (1 + h * (unit == u))) - estimate(w * (1 - h * (unit == u)))) / (2 * h)))
spread <- function(z) nrow(z) * var(z)
set <- function(d, column, value) { if (!is.na(value)) d[[column]][] <- value; d }

case("birthwt-interaction")
b <- read.csv(dataFile("logistic-birthwt.csv")); b$race <- factor(b$race)
f <- glm(low ~ smoke * race + lwt + ht, binomial, b, control = tight)
s <- stdGlm(f, b, "smoke", c(0, 1, NA)); risks(c("smoke=0", "smoke=1"), s$est, s$vcov)
wald("smoke", coef(f)["smoke"], sqrt(vcov(f)["smoke", "smoke"]))
a <- AFglm(f, b, "smoke"); message("AFglm: ", a$AF.est, " ", sqrt(a$AF.var))

case("rotterdam-cox")
# stdCoxph gives these risks, but standard errors that are not the derivatives in the weights. So each row's weight is
# moved here, and one Newton step from the estimate follows it, which is exact to first order.
r <- read.csv(dataFile("propensity-rotterdam.csv")); r$size <- factor(r$size); r <- r[order(-r$days), ]
f <- coxph(Surv(days, died) ~ chemo + age + size + nodes + grade, r, ties = "breslow", control = coxph.control(1e-11))
X <- unname(model.matrix(f)); last <- ave(seq_len(nrow(r)), r$days, FUN = max); V <- vcov(f); risk0 <- exp(drop(X %*% coef(f)))
first <- match(r$days, r$days)
estimate <- function(w) {
  hazard <- rev(cumsum(rev(w * r$died / cumsum(w * risk0)[last])))[first]
  b <- coef(f) + V %*% crossprod(X, w * (r$died - risk0 * hazard))
  eta <- drop(X %*% b); jumps <- w * r$died / cumsum(w * exp(eta))[last]
  risks <- exp(eta + b[1] * cbind(-X[, 1], 1 - X[, 1], 0))
  sapply(c(1826, 3652), function(t) crossprod(w, 1 - exp(-sum(jumps[r$days <= t]) * risks)) / sum(w))
}
z <- influence(function(w) c(estimate(w)), seq_len(nrow(r)))
for (j in 1:2) risks(c("chemo=0", "chemo=1"), estimate(rep(1, nrow(r)))[, j], spread(z[, 3 * j - 2:0]), paste0("@", c(1826, 3652)[j]))

case("veteran-efron-strata")
v <- read.csv(dataFile("cox-veteran.csv"))
estimate <- function(w) {
  v$w <- w; f <- coxph(Surv(time, status) ~ karno + age + strata(celltype), v, weights = w, robust = FALSE, model = TRUE, control = coxph.control(1e-11))
  base <- suppressWarnings(basehaz(f, centered = FALSE)); base <- base[base$time <= 90, ]
  H <- tapply(base$hazard, sub("celltype=", "", base$strata), max)[v$celltype]
  sapply(c(80, 50, NA), function(a) weighted.mean(1 - exp(-H * exp(coef(f)[1] * set(v, "karno", a)$karno + coef(f)[2] * v$age)), w))
}
risks(c("karno=80", "karno=50"), estimate(rep(1, nrow(v))), spread(influence(estimate, seq_len(nrow(v)))), "@90", tolerance = 1e-5)

case("matched-fraction")
e <- read.csv(dataFile("bdendo.csv"))
estimate <- function(w) {
  e$w <- w; k <- coef(coxph(Surv(rep(1, nrow(e)), d) ~ est * gall + strata(set), e, weights = w, robust = FALSE, control = coxph.control(1e-11)))
  1 - weighted.mean(exp(-e$est * (k["est"] + k["est:gall"] * e$gall)), w * e$d)
}
fraction("standardized/attributableFraction", estimate(rep(1, nrow(e))), sqrt(drop(spread(influence(estimate, e$set)))), tolerance = 1e-5)

case("nhanes-survey")
n <- read.csv(dataFile("survey-nhanes.csv")); n$race <- factor(n$race, c("white", "black", "hisp", "other"))
n$unit <- paste(n$stratum, n$psu); d <- subset(n, age != "0-19" & !is.na(highChol))
estimate <- function(w) {
  d$w <- w / mean(d$weight); f <- glm(highChol ~ race + age + sex, quasibinomial, d, weights = w, control = tight)
  sapply(c(levels(d$race), NA), function(a) weighted.mean(predict(f, set(d, "race", a), type = "response"), w))
}
z <- influence(estimate, d$unit, d$weight); stopifnot(nrow(z) == 31)
V <- Reduce(`+`, lapply(split(as.data.frame(z), d$stratum[!duplicated(d$unit)]), function(x) spread(as.matrix(x))))
risks(paste0("race=", levels(d$race)), estimate(d$weight), V, df = 16, tolerance = 1e-5)

case("further checks")
k <- read.csv(dataFile("glm-doctors.csv")); f <- glm(deaths ~ smoker + age + offset(log(personYears)), poisson, k, control = tight)
rates <- function(beta) sapply(0:1, function(a) weighted.mean(exp(model.matrix(~smoker + age, set(k, "smoker", a)) %*% beta), k$personYears))
G <- numDeriv::jacobian(rates, coef(f)); V <- G %*% vcov(f) %*% t(G)
wald(c("rate, smoker=0", "rate, smoker=1", "rateDifference"), c(rates(coef(f)), diff(rates(coef(f)))), sqrt(c(diag(V), V[1, 1] + V[2, 2] - 2 * V[1, 2])))
f <- glm(low ~ smoke * race + lwt + ht, binomial, b, control = tight)
difference <- function(beta) diff(sapply(0:1, function(a) mean(plogis(model.matrix(~smoke * race + lwt + ht, set(b, "smoke", a)) %*% beta))))
g <- numDeriv::grad(difference, coef(f)); wald("conditional: riskDifference", difference(coef(f)), sqrt(drop(g %*% vcov(f) %*% g)))
s <- stdGlm(f, b, "smoke", c(0, 1, NA), subsetnew = smoke == 1); risks(c("exposed: smoke=0", "exposed: smoke=1"), s$est, s$vcov)
estimate <- function(w) { b$w <- w; k <- coef(glm(low ~ smoke + race + lwt, quasibinomial, b, weights = w, control = tight))
  1 - weighted.mean(exp(-b$smoke * k["smoke"]), w * b$low) }
fraction("case-control", estimate(rep(1, nrow(b))), sqrt(drop(spread(influence(estimate, seq_len(nrow(b)))))))
a <- AFglm(glm(low ~ smoke + race + lwt, binomial, b), b, "smoke", case.control = TRUE); message("AFglm, case-control: ", a$AF.est, " ", sqrt(a$AF.var))
