# Checks what the examples show. From the project's root, after `npm run build`:
#
#   Rscript validation/scripts/check-examples.R [FOLDER]
#
# FOLDER holds ID.json, the output of `riskset run --json` for each example; what it lacks is run now.
# Part 1 recomputes every table and plot of the everyday methods. Part 2 traces each interval of every example to a coefficient.
suppressMessages({ library(survival); library(MASS) })
folder <- c(commandArgs(TRUE), tempdir())[1]
z <- qnorm(0.975)
data_of <- function(name) read.csv(file.path("assets/examples/data", name))

result_of <- function(id) {
  file <- file.path(folder, paste0(id, ".json"))
  if (!file.exists(file)) system2("node", c("dist/node/cli.js run --json", sprintf("assets/examples/%s.json", id)), stdout = file, stderr = FALSE)
  jsonlite::read_json(file)
}
numbers <- function(x) {
  if (is.list(x)) return(unlist(lapply(if (is.null(x$pattern)) x else x$values, numbers), use.names = FALSE))
  if (is.numeric(x) || isTRUE(x %in% c("Infinity", "-Infinity"))) as.numeric(x)
}
interval_of <- function(row) row[c("estimate", "lower", "upper")]
by_id <- function(items, id) Filter(function(item) item$id == id, items)[[1]]

# ---- Part 1 ----
compared <- 0; failures <- 0
start <- function(id) { result <<- result_of(id); seen <<- NULL }
agree <- function(what, got, want, tolerance = 1e-5) {
  want <- as.numeric(unlist(want)); seen <<- c(seen, what); compared <<- compared + length(want)
  if (length(got) == length(want) && all(got == want | abs(got - want) <= tolerance * pmax(abs(want), 1e-3))) return(invisible())
  failures <<- failures + 1
  cat("DIFFERS:", result$method, what, "\n  shown", signif(head(got, 40), 6), "\n  R    ", signif(head(want, 40), 6), "\n")
}
finish <- function() {
  shown <- c(sapply(result$tables, function(t) paste("table", t$id)), sapply(result$plots, function(p) paste("plot", p$id)))
  for (what in setdiff(shown, seen)) { failures <<- failures + 1; cat("NOT CHECKED:", result$method, what, "\n") }
}
# The numbers of a table in reading order. A matrix is read by rows, and NA is an empty cell.
flat <- function(...) { all <- unlist(lapply(list(...), function(x) if (is.matrix(x)) t(x) else x)); all[!is.na(all)] }
table_is <- function(id, ...) {
  table <- by_id(result$tables, id)
  got <- lapply(table$rows, function(row) lapply(table$columns, function(column) {
    cell <- row$cells[[column$key]]
    if (!(is.list(cell) && identical(row$style, "reference"))) numbers(cell)
  }))
  agree(paste("table", id), unlist(got), flat(...))
}
forest_is <- function(id, ...) agree(paste("plot", id), numbers(lapply(by_id(result$plots, id)$rows, interval_of)), flat(...))
series_of <- function(id, k) lapply(by_id(result$plots, id)$series[[k]], numbers)
series_is <- function(id, k, ..., tolerance = 1e-5) {
  want <- list(...)
  for (field in names(want)) agree(paste("plot", id), series_of(id, k)[[field]], want[[field]], tolerance)
}
# A scatter's points may come in any order.
scatter_is <- function(id, x, y) {
  got <- series_of(id, 1); sorted <- function(x, y) cbind(x, y)[order(round(x, 8), y), ]
  agree(paste("plot", id), c(sorted(got$x, got$y)), sorted(x, y))
}
wald <- function(b, se) cbind(b, b - z * se, b + z * se)
p_of <- function(b, se) 2 * pnorm(-abs(b / se))
test <- function(statistic, df) cbind(statistic, df, pchisq(statistic, df, lower.tail = FALSE))
se_of <- function(fit) sqrt(diag(vcov(fit)))
# Every eighth point of a profile is a refit. Those between are interpolated, and may be off by the width of the line.
profile_is <- function(id, at) {
  shown <- series_of(id, 1); want <- sapply(log(shown$x), at); refits <- seq(1, length(want), 8)
  agree(paste("plot", id), shown$y[refits], want[refits], 1e-3)
  agree(paste("plot", id), 1 + shown$y - want, rep(1, length(want)), 0.04)
}

# Cox and conditional logistic regression share these.
check_partial_likelihood <- function(fit, refit, terms) {
  b <- coef(fit); se <- se_of(fit); x <- model.matrix(fit); s <- summary(fit)
  held <- function(j, value) refit(x[, -j, drop = FALSE], value * x[, j])$loglik[2] - fit$loglik[2]
  forest_is("forest", exp(wald(b, se)))
  table_is("coefficients", cbind(wald(b, se), se, p_of(b, se)))
  table_is("model-tests", test(c(s$logtest[1], s$sctest[1], fit$wald.test), length(b)))
  table_is("covariate-tests", test(-2 * sapply(seq_along(b), held, 0), 1))
  for (j in seq_along(b)) profile_is(paste0("profile/", terms[j]), function(value) held(j, value))
  cbind(exp(wald(b, se)), p_of(b, se))
}

start("cox")
lung <- data_of("cox-lung.csv")
d <- transform(lung, female = as.numeric(sex == "female"), decades = age / 10, row = seq_along(age) + 1)[!is.na(lung$ecog), ]
fit <- coxph(Surv(time, died) ~ female + decades + ecog, d)
terms <- c("sex=female", "age", "ecog")
effects <- check_partial_likelihood(fit, function(x, o) coxph(Surv(d$time, d$died) ~ x + offset(o)), terms)
counts <- function(rows) c(sum(rows), sum(d$died[rows]))
table_is("effects", counts(d$female == 1), effects[1, ], counts(d$female == 0), effects[2:3, ])
zph <- cox.zph(fit)
table_is("proportional-hazards", zph$table)
table_is("fit", summary(fit)$concordance, rev(fit$loglik), AIC(fit))
varied <- list(sex = list(female = 0:1), age = list(decades = c(5, 6.3, 7.4)), ecog = list(ecog = 0:2))
for (name in names(varied)) {
  people <- as.data.frame(modifyList(list(female = 0, decades = median(d$decades), ecog = median(d$ecog)), varied[[name]]))
  id <- paste0("survival/", name)
  for (k in seq_len(nrow(people))) series_is(id, k, y = summary(survfit(fit, people[k, ]), series_of(id, k)$x)$surv)
}
# The smoother: a straight line with tricube weights, whose window reaches 30% of the points to either side.
smooth_is <- function(id, x, y) {
  at <- function(share) sort(x)[floor(pmin(1, pmax(0, share)) * (length(x) - 1) + 0.5) + 1]
  shares <- seq(0.01, 0.99, length.out = 30)
  series_is(id, 2, x = at(shares), y = sapply(shares, function(share) {
    reach <- 1.001 * max(abs(at(share + c(-0.3, 0.3)) - at(share)), diff(range(x)) / 50)
    coef(lm(y ~ I(x - at(share)), weights = pmax(0, 1 - abs((x - at(share)) / reach)^3)^3))[1]
  }))
  scatter_is(id, x, y)
}
for (j in 1:3) {
  smooth_is(paste0("schoenfeld/", terms[j]), zph$x, zph$y[, j])
  scatter_is(paste0("dfbeta/", terms[j]), d$row, resid(fit, "dfbeta")[, j])
}
for (name in c("age", "ecog")) smooth_is(paste0("martingale/", name), d[[name]], resid(fit))
finish()

start("kaplan-meier")
fit <- survfit(Surv(time, died) ~ sex, lung, conf.type = "log-log")
s <- summary(fit, rmean = 730)$table; logrank <- survdiff(Surv(time, died) ~ sex, lung)
table_is("groups", cbind(s[, c("records", "events")], logrank$exp, s[, c("median", "0.95LCL", "0.95UCL")], wald(s[, "rmean"], s[, "se(rmean)"])))
table_is("survival", with(summary(fit, c(180, 365, 730)), cbind(n.risk, surv, lower, upper)))
table_is("log-rank", test(logrank$chisq, 1))
for (k in 1:2) {
  at <- function(id, series) summary(fit[k], series_of(id, series)$x)
  with(at("survival", k), {
    series_is("survival", k, y = surv, lower = lower, upper = upper)
    series_is("cumulative-risk", k, x = time, y = 1 - surv, lower = 1 - upper, upper = 1 - lower)
  })
  censored <- fit[k]$n.censor > 0
  series_is("survival", k + 2, x = fit[k]$time[censored], y = fit[k]$surv[censored])
  series_is("cumulative-risk", k + 2, x = fit[k]$time[censored], y = 1 - fit[k]$surv[censored])
  series_is("log-log", k, y = log(-log(at("log-log", k)$surv)))
  risk <- by_id(result$plots, "survival")$atRisk
  agree("plot survival", numbers(risk$rows[[k]]$counts), summary(fit[k], numbers(risk$x), extend = TRUE)$n.risk)
}
finish()

start("logistic")
d <- data_of("logistic-endometrial.csv"); x <- cbind(1, d$NV, d$PI / 10, d$EH); y <- d$HG
loglik <- function(b) sum(dbinom(y, 1, plogis(x %*% b), log = TRUE))
information <- function(b) crossprod(x * sqrt(c(dlogis(x %*% b))))
penalised <- function(b) loglik(b) + c(determinant(information(b))$modulus) / 2
firth <- function(j = NULL, value = NULL) {
  b <- replace(numeric(4), j, value); free <- setdiff(1:4, j)
  for (step in 1:500) {
    p <- c(plogis(x %*% b)); hat <- p * (1 - p) * rowSums(x %*% solve(information(b)) * x)
    move <- solve(information(b)[free, free], crossprod(x[, free], y - p + hat * (0.5 - p)))
    b[free] <- b[free] + move / max(1, 2 * abs(move))
    if (max(abs(move)) < 1e-11) break
  }
  b
}
b <- firth(); held <- function(j, value) penalised(firth(j, value)) - penalised(b)
limit <- function(j, side) uniroot(function(value) held(j, value) + z^2 / 2, sort(b[j] + c(0, side * 4 * se[j])), tol = 1e-10)$root
se <- sqrt(diag(solve(information(b))))
limits <- cbind(b, sapply(1:4, limit, -1), sapply(1:4, limit, 1)); p <- test(-2 * sapply(1:4, held, 0), 1)[, 3]
effects <- cbind(exp(limits), p)[-1, ]
# With NV = 1 every grade is high, so maximum likelihood for the others is the fit to the remaining rows.
rest <- glm(HG ~ I(PI / 10) + EH, binomial, d[d$NV == 0, ], control = list(epsilon = 1e-12))
ml <- rbind(c(Inf, NA, NA, NA), cbind(exp(wald(coef(rest), se_of(rest))), p_of(coef(rest), se_of(rest)))[-1, ])
table_is("effects", sum(d$NV * y), sum(d$NV * (1 - y)), effects)
table_is("estimators", cbind(effects, ml))
forest_is("forest", cbind(effects[, 1:3], ml[, 1:3]))
table_is("coefficients", cbind(limits, se, p))
table_is("fit", loglik(b), penalised(b), -2 * loglik(b), sum(d$NV))
for (j in 2:4) profile_is(paste0("profile/", names(d)[j - 1]), function(value) held(j, value))
finish()

start("glm")
d <- data_of("glm-doctors.csv")
fit <- glm(deaths ~ smoker + age + offset(log(personYears)), poisson, d, control = list(epsilon = 1e-12))
b <- coef(fit); se <- se_of(fit); effects <- cbind(exp(wald(b, se)), p_of(b, se))
rates <- function(by) { sums <- rowsum(d[c("deaths", "personYears")], by); as.matrix(cbind(sums, 1000 * sums[1] / sums[2])) }
table_is("effects", rates(d$smoker)[2, 1], effects[2, ], cbind(rates(d$age)[, 1], rbind(NA, effects[3:6, ])))
table_is("levels", rates(d$smoker), rates(d$age), rates(rep(1, nrow(d))))
forest_is("forest", effects[-1, 1:3])
table_is("coefficients", cbind(wald(b, se), se, p_of(b, se)))
table_is("fit", sum(resid(fit, "pearson")^2) / fit$df.residual, fit$df.residual, logLik(fit), deviance(fit), AIC(fit))
finish()

start("ordinal")
d <- within(data_of("ordinal-housing.csv"), {
  satisfaction <- factor(satisfaction, c("low", "medium", "high")); influence <- factor(influence, levels(satisfaction))
  type <- relevel(factor(type), "tower"); contact <- factor(contact, c("low", "high"))
})
fit <- polr(satisfaction ~ influence + type + contact, d, count, control = list(reltol = 1e-15, maxit = 1000))
x <- model.matrix(~ influence + type + contact, d)[, -1]; b <- coef(fit); seen_level <- outer(as.integer(d$satisfaction), 1:3, "==")
# Expected information and score, with the slopes at the second threshold free to differ.
chances <- function(t) { below <- plogis(cbind(t[7] - x %*% t[1:6], t[8] - x %*% (t[1:6] + t[9:14]))); c(cbind(below, 1) - cbind(0, below)) }
at <- c(b, fit$zeta, numeric(6))
slopes <- sapply(1:14, function(j) (chances(at + 1e-6 * (1:14 == j)) - chances(at - 1e-6 * (1:14 == j))) / 2e-6)
expected <- crossprod(slopes * sqrt(d$count / chances(at))); score <- colSums(slopes * c(seen_level) * d$count / chances(at))
all_se <- sqrt(diag(solve(expected[1:8, 1:8]))); se <- all_se[1:6]
effects <- cbind(exp(wald(b, se)), p_of(b, se)); n <- function(by) c(rowsum(d$count, by))
table_is("effects", cbind(n(d$influence), rbind(NA, effects[1:2, ])), cbind(n(as.character(d$type)), rbind(effects[3:5, ], NA)), cbind(n(d$contact), rbind(NA, effects[6, ])))
forest_is("forest", effects[, 1:3])
table_is("coefficients", cbind(wald(b, se), se, p_of(b, se)))
table_is("superiority", plogis(wald(b, se) / sqrt(2)))
table_is("parallel", test(c(score %*% solve(expected, score)), 6))
table_is("outcome", cbind(n(d$satisfaction), n(d$satisfaction) / sum(d$count)))
table_is("thresholds", cbind(wald(fit$zeta, all_se[7:8]), all_se[7:8]))
table_is("fit", logLik(fit), AIC(fit))
for (name in c("influence", "type", "contact")) {
  plot <- by_id(result$plots, paste0("chances/", name))
  people <- as.data.frame(modifyList(list(influence = "low", type = "tower", contact = "low"), setNames(list(unlist(plot$categories)), name)))
  agree(paste("plot", plot$id), numbers(lapply(plot$series, `[[`, "values")), 100 * predict(fit, people, "probs"))
}
splits <- lapply(1:2, function(k) glm(as.integer(satisfaction) > k ~ x, binomial, d, count, control = list(epsilon = 1e-12)))
for (j in 1:6) forest_is(paste0("splits/", sub("^(influence|type|contact)", "\\1=", names(b)[j])),
  lapply(splits, function(split) exp(wald(coef(split), se_of(split)))[j + 1, ]), effects[j, 1:3])
finish()

start("conditional-logistic")
d <- infert; x <- as.matrix(d[c("spontaneous", "induced")])
fit <- clogit(case ~ spontaneous + induced + strata(stratum), d, method = "breslow")
table_is("effects", check_partial_likelihood(fit, function(x, o) clogit(d$case ~ x + offset(o) + strata(d$stratum), method = "breslow"), colnames(x)))
table_is("fit", rev(fit$loglik), AIC(fit))
total <- solve(vcov(fit))
sets <- t(sapply(split(seq_len(nrow(d)), d$stratum), function(rows) {
  p <- proportions(c(exp(x[rows, ] %*% coef(fit)))); centred <- sweep(x[rows, ], 2, colSums(p * x[rows, ])); own <- crossprod(centred * sqrt(p))
  change <- solve(total - own, centred[d$case[rows] == 1, ])
  c(size = length(rows), concordant = nrow(unique(x[rows, ])) == 1, deviance = -2 * log(p[d$case[rows] == 1]),
    leverage = sum(vcov(fit) * own), cook = c(change %*% total %*% change) / 2, change)
}))
shape <- function(rows) c(sum(rows), sum(sets[rows, "concordant"]), sum(rows), sum(sets[rows, "size"] - 1))
table_is("set-shapes", shape(sets[, "size"] == 2), shape(sets[, "size"] == 3), shape(sets[, "size"] > 0))
table_is("influence", sets[order(-sets[, "cook"])[1:5], -(1:2)])
series_is("influence", 1, x = sets[, "leverage"], y = sets[, "deviance"], size = sets[, "cook"])
finish()

# The conditional estimate, its exact and mid-p limits and the mid-p value, from the chance of each possible count.
solved <- function(f) exp(uniroot(f, c(-10, 10), tol = 1e-12)$root)
conditional <- function(support, null, count, share) {
  chance <- function(b) proportions(null * exp(b * (support - count)))
  tail <- function(b, side) sum(chance(b) * ((side * support > side * count) + share * (support == count)))
  c(solved(function(b) sum(chance(b) * support) - count), sapply(c(1, -1), function(side) solved(function(b) tail(b, side) - 0.025)), 2 * min(tail(0, 1), tail(0, -1)))
}
ratio <- function(estimate, variance) c(exp(wald(log(estimate), sqrt(variance))), p_of(log(estimate), sqrt(variance)))

start("two-by-two")
d <- data_of("logistic-birthwt.csv"); cells <- table(-d$smoke, -d$low, d$race); crude <- margin.table(cells, 1:2)
odds_ratio <- function(t) ratio(t[1, 1] * t[2, 2] / (t[1, 2] * t[2, 1]), sum(1 / t))
risks <- function(t) t[, 1] / rowSums(t)
risk_ratio <- function(t) ratio(risks(t)[1] / risks(t)[2], sum(1 / t[, 1] - 1 / rowSums(t)))
difference <- function(estimate, variance) c(100 * wald(estimate, sqrt(variance)), p_of(estimate, sqrt(variance)))
newcombe <- function(t) {
  gaps <- sapply(1:2, function(i) prop.test(t[i, 1], sum(t[i, ]), correct = FALSE)$conf.int - risks(t)[i])
  100 * (-diff(risks(t)) + c(0, -sqrt(gaps[1, 1]^2 + gaps[2, 2]^2), sqrt(gaps[2, 1]^2 + gaps[1, 2]^2)))
}
a <- cells[1, 1, ]; c0 <- cells[2, 1, ]; n1 <- colSums(cells[1, , ]); n0 <- colSums(cells[2, , ]); n <- n1 + n0; m <- a + c0
mh <- mantelhaen.test(cells, correct = FALSE)
mh_odds <- ratio(mh$estimate, (diff(log(mh$conf.int)) / (2 * z))^2)
# Greenland and Robins (1985) for the ratio; Sato (1989) for the difference.
mh_risk <- ratio(sum(a * n0 / n) / sum(c0 * n1 / n), sum((m * n1 * n0 - a * c0 * n) / n^2) / (sum(a * n0 / n) * sum(c0 * n1 / n)))
w <- sum(n1 * n0 / n); rd <- sum((a * n0 - c0 * n1) / n) / w
mh_difference <- difference(rd, (rd * sum((n1^2 * c0 - n0^2 * a + n1 * n0 * (n0 - n1) / 2) / n^2) + sum((a * (n0 - c0) + c0 * (n1 - a)) / (2 * n))) / w^2)
exact <- function(share) conditional(0:sum(m), dhyper(0:sum(m), sum(n1), sum(n0), sum(m)), sum(a), share)
fisher <- fisher.test(crude)$p.value
table_is("effects", mh_odds, odds_ratio(crude), exact(1)[1:3], fisher, exact(0.5), mh_risk, risk_ratio(crude), mh_difference,
  difference(-diff(risks(crude)), sum(risks(crude) * (1 - risks(crude)) / rowSums(crude))), newcombe(crude))
margins <- unclass(addmargins(crude))
table_is("counts", cbind(margins, margins[, 1] / margins[, 3]))
by_stratum <- function(f) t(apply(cells, 3, f))[, 1:3]
table_is("strata", cbind(a, n1 - a, c0, n0 - c0, by_stratum(odds_ratio), by_stratum(risk_ratio)))
fitted <- sapply(1:3, function(k) uniroot(function(e) e * (n0[k] - m[k] + e) - mh$estimate * (n1[k] - e) * (m[k] - e), c(max(0, m[k] - n0[k]), min(n1[k], m[k])), tol = 1e-12)$root)
spread <- 1 / (1 / fitted + 1 / (n1 - fitted) + 1 / (m - fitted) + 1 / (n0 - m + fitted))
table_is("tests", test(mh$statistic, 1), test(sum((a - fitted)^2 / spread) - sum(a - fitted)^2 / sum(spread), 2),
  test(chisq.test(crude, correct = FALSE)$statistic, 1), fisher, exact(0.5)[4])
forest_is("forest/oddsRatio", by_stratum(odds_ratio), odds_ratio(crude)[1:3], mh_odds[1:3])
forest_is("forest/riskRatio", by_stratum(risk_ratio), risk_ratio(crude)[1:3], mh_risk[1:3])
forest_is("forest/riskDifference", by_stratum(newcombe), newcombe(crude), mh_difference[1:3])
finish()

start("descriptive-table")
groups <- function(values) c(split(values, lung$sex), list(values))
absent <- function(values) if (anyNA(values)) sapply(groups(values), function(v) sum(is.na(v)))
of_number <- function(values) {
  moments <- sapply(groups(values), function(v) c(mean(v, na.rm = TRUE), sd(v, na.rm = TRUE)))
  c(abs(diff(moments[1, 1:2])) / sqrt(mean(moments[2, 1:2]^2)), moments, sapply(groups(values), quantile, c(0.5, 0.25, 0.75), na.rm = TRUE), absent(values))
}
of_category <- function(values) {
  counts <- sapply(groups(factor(values)), table); shares <- proportions(counts, 2); p <- shares[-1, 1:2, drop = FALSE]
  covariance <- (diag(rowSums(p), nrow(p)) - tcrossprod(p)) / 2 # Yang and Dalton (2012)
  c(sqrt(mahalanobis(p[, 1], p[, 2], covariance)), rbind(c(t(counts)), c(t(shares))), absent(values))
}
described <- list(of_number(lung$age), of_category(lung$ecog), of_number(lung$weightLoss), of_category(lung$died))
table_is("characteristics", described)
forest_is("standardized-differences", sort(sapply(described, `[`, 1), decreasing = TRUE))
finish()

start("matched-pairs")
pairs <- matrix(c(12, 7, 43, 121), 2); exact <- function(share) conditional(0:50, dbinom(0:50, 50, 0.5), 43, share)
held <- function(b) 43.5 * log(plogis(b) / (43.5 / 51)) + 7.5 * log(plogis(-b) / (7.5 / 51))
firth <- c(43.5 / 7.5, sapply(c(-5, 5), function(far) exp(uniroot(function(b) held(b) + z^2 / 2, sort(c(log(5.8), far)), tol = 1e-12)$root)), test(-2 * held(0), 1)[3])
effects <- rbind(exact(0.5), exact(1), ratio(43 / 7, 1 / 43 + 1 / 7), firth)
table_is("effects", effects)
table_is("pairs", unclass(addmargins(pairs)))
table_is("tests", exact(0.5)[4], binom.test(43, 50)$p.value, sapply(c(FALSE, TRUE), function(correct) test(mcnemar.test(pairs, correct = correct)$statistic, 1), simplify = FALSE))
table_is("matching", log(12 * 121 / (43 * 7)))
# R has none of the compromise estimators, which the reference cases pin: Part 2 traces them.
seen <- c(seen, "table sensitivity", "plot forest")
finish()

# Tables of the other examples that hold no coefficient, so that Part 2 cannot trace them.
logistic_table <- function(formula, data) {
  fit <- glm(formula, binomial, data, control = list(epsilon = 1e-12))
  cbind(wald(coef(fit), se_of(fit)), se_of(fit), p_of(coef(fit), se_of(fit)))
}
start("cox-missing-covariate")
table_is("selection", logistic_table(!is.na(logCopper) ~ logBilirubin + I(age / 10) + edema + days + died, data_of("cox-missing-pbc.csv"))[-1, ])
start("two-phase")
d <- within(subset(data_of("flchain-two-phase.csv"), sample == "random"), sds <- c(scale(logcreatinine)))
table_is("tail-model/low", logistic_table(sds <= -1 ~ logflc + I(age / 10) + male, d))
table_is("tail-model/high", logistic_table(sds > 1 ~ logflc + I(age / 10) + male, d))
start("family-em")
estimates <- function(id, key) sapply(by_id(result$tables, id)$rows, function(row) row$cells[[key]]$estimate)
weibull <- exp(estimates("baseline", "interval")); hazard <- (weibull[1] * (c(40, 50, 60, 70) - 20))^weibull[2]
keys <- sapply(by_id(result$tables, "penetrance")$columns, `[[`, "key")[2:3]
agree("table penetrance", c(sapply(keys, estimates, id = "penetrance")), 1 - exp(-hazard %o% c(estimates("effects", "effect"), 1)))
cat("Part 1:", compared, "numbers compared with R,", failures, "tables or plots differ or were not checked.\n")

# ---- Part 2 ----
# An interval is traced if it is a coefficient's, times a unit, as it is or as a ratio.
traced <- 0
for (file in list.files("assets/examples", "json$")) {
  result <- result_of(sub(".json", "", file, fixed = TRUE))
  known <- Filter(function(v) length(v) == 3, lapply(result$coefficients, function(each) numbers(interval_of(each))))
  units <- c(1, numbers(lapply(jsonlite::read_json(file.path("assets/examples", file))$columns, `[[`, "per")))
  forms <- unlist(lapply(units, function(unit) unlist(lapply(c(identity, exp), function(show) lapply(known, function(v) show(unit * v))), FALSE)), FALSE)
  shown <- c(
    lapply(result$tables, function(t) list(id = paste("table", t$id), cells = unlist(lapply(t$rows, `[[`, "cells"), FALSE))),
    lapply(result$plots, function(p) list(id = paste("plot", p$id), cells = p$rows)))
  for (item in shown) {
    intervals <- Filter(function(v) length(v) == 3, lapply(Filter(is.list, item$cells), function(cell) numbers(interval_of(cell))))
    found <- vapply(intervals, function(v) any(vapply(forms, function(form) isTRUE(all.equal(form, v, 1e-9)), NA)), NA)
    traced <- traced + sum(found)
    if (!all(found)) cat("No coefficient:", result$method, item$id, sum(!found), "of", length(found), "\n")
  }
}
cat("Part 2:", traced, "intervals are those of a coefficient.\n")
quit(status = failures > 0)
