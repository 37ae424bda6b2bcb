# Writes what e2e/cohort-study.e2e.ts expects in the manuscript, from the workbook and the controls that Riskset drew from it.
source("data-file.R")
source("study-tables.R")
source("threshold-functions.R")
d <- as.data.frame(suppressWarnings(readxl::read_excel(dataFile("flc-cohort.xlsx"), guess_max = 8000)))
d$years <- as.numeric(as.Date(pmin(d$`Date of death`, d$`Date last seen`, na.rm = TRUE)) - as.Date(d$`Date of blood draw`)) / 365.25
creatinine <- d$`Creatinine (mg/dL)`
flow <- c(nrow(d), sum(d$MGUS == 1), sum(d$MGUS == 0 & is.na(creatinine)), sum(d$MGUS == 0 & creatinine >= 2, na.rm = TRUE))
d <- d[d$MGUS == 0 & !is.na(creatinine) & creatinine < 2, ]
d$death <- as.numeric(!is.na(d$`Date of death`))
d$circulatory <- as.numeric(d$`Cause of death` %in% "Circulatory")
d$other <- d$death - d$circulatory
d$kappa <- d$`Kappa FLC (mg/dL)`
d$age <- d$`Age at baseline`
points <- quantile(d$kappa, 1:3 / 4, names = FALSE)
d$q <- cut(d$kappa, c(-Inf, points, Inf), right = FALSE, labels = 1:4)
quartiles <- quartileNames(cutsOf(points, 3))
exposure <- "Kappa FLC quartile (mg/dL)"
hr <- "HR (95% CI)"
models <- c("age", "age + Sex", "age + Sex + Smoking + Diabetes")
cox <- function(first, event = "death", model = models[3], data = d)
  coxph(as.formula(sprintf("Surv(years, %s) ~ %s + %s", event, first, model)), data, model = TRUE, x = TRUE)
sums <- function(values) as.vector(tapply(values, d$q, sum))
people <- count(as.vector(table(d$q)))
ratioAndP <- function(fit) rbind(c("Reference", ""), cbind(ratiosOf(fit, 1:3), pOf(fit, 1:3)))

exact <- function(events, years) with(poisson.test(events, years), withLimits(c(estimate, conf.int)))
deaths <- c(sums(d$death), sum(d$death))
years <- c(sums(d$years), sum(d$years))
rates <- tableOf(
  c(exposure, "People", "Events", "Person-years", "Rate per 1,000 person-years (95% CI)", "Crude rate ratio (95% CI)"),
  cbind(c(quartiles, "All"), c(people, count(nrow(d))), count(deaths), fixed(years, 1), mapply(exact, deaths, years / 1000),
        c("Reference", sapply(2:4, function(k) exact(deaths[c(k, 1)], years[c(k, 1)])), ""))
)

ofOutcome <- function(event) rbind(
  cbind(quartiles, count(sums(d[[event]])), fixed(sums(d$years), 1), sapply(models, function(model) ratioAndP(cox("q", event, model))[, 1])),
  c("p for trend", "", "", sapply(models, function(model) pOf(cox("as.numeric(q)", event, model), 1)))
)
hazardRatios <- tableOf(
  c("Outcome and exposure", "Events", "Person-years", under(paste("Model", 1:3), hr)),
  "Death", ofOutcome("death"), "Circulatory death", ofOutcome("circulatory")
)

d$kind <- factor(d$death + d$other, 0:2, c("censored", "circulatory", "other"))
d$id <- seq_len(nrow(d))
weighted <- finegray(Surv(years + 1e-6, kind) ~ ., d[c("years", "kind", "q", "age", "Sex", "Smoking", "Diabetes", "id")], etype = "circulatory")
fineGray <- coxph(Surv(fgstart, fgstop, fgstatus) ~ q + age + Sex + Smoking + Diabetes, weighted, weights = fgwt, cluster = id)
competing <- tableOf(
  c("Variable", "People", "Events", "Other events", under("Rate among those still event-free (cause-specific HR)", c(hr, "p")),
    under("Effect on cumulative incidence (subdistribution HR)", c("SHR (95% CI)", "p")), under("Rate of the competing events (cause-specific HR)", c(hr, "p"))),
  exposure,
  cbind(quartiles, people, count(sums(d$circulatory)), count(sums(d$other)), ratioAndP(cox("q", "circulatory")), ratioAndP(fineGray), ratioAndP(cox("q", "other")))
)

# The risks by 10 years with everyone in each quartile, and then as observed, and each person's influence on them.
fit <- cox("q")
X <- fit$x
designs <- c(lapply(1:4, function(k) { X[, 1:3] <- rep(2:4 == k, each = nrow(X)); X }), list(X))
r <- exp(drop(X %*% coef(fit)))
hazard <- 0; hazardGradient <- 0; onHazard <- 0
for (time in unique(d$years[d$death == 1 & d$years <= 10])) {
  dies <- d$death == 1 & d$years == time
  for (share in (seq_len(sum(dies)) - 1) / sum(dies)) {  # Efron's steps
    atRisk <- r * ((d$years >= time) - share * dies)
    S <- sum(atRisk)
    hazard <- hazard + 1 / S
    hazardGradient <- hazardGradient - drop(atRisk %*% X) / S^2
    onHazard <- onHazard + (dies / sum(dies) - atRisk / S) / S
  }
}
relative <- sapply(designs, function(design) exp(drop(design %*% coef(fit))))
own <- 1 - exp(-hazard * relative)
risks <- colMeans(own)
influences <- sapply(1:5, function(k) {
  slope <- (1 - own[, k]) * relative[, k]
  gradient <- hazard * colMeans(slope * designs[[k]]) + mean(slope) * hazardGradient
  (own[, k] - risks[k]) / nrow(d) + residuals(fit, "dfbeta") %*% gradient + mean(slope) * onHazard
})
# A second route, for four people: move the person's weight, and ask coxph and basehaz again.
refitted <- function(w) {
  fit <- coxph(Surv(d$years, d$death) ~ X, weights = w, robust = FALSE, control = tight)
  base <- basehaz(fit, centered = FALSE)
  sapply(designs, function(design) weighted.mean(1 - exp(-max(base$hazard[base$time <= 10]) * exp(design %*% coef(fit))), w))
}
for (person in c(1, 1000, 3000, 6000)) {
  moved <- 0.01 * (d$id == person)
  stopifnot(all.equal((refitted(1 + moved) - refitted(1 - moved)) / 0.02, influences[person, ], tolerance = 1e-4))
}
stopifnot(all.equal(refitted(rep(1, nrow(d))), risks, tolerance = 1e-7))
errorOf <- function(z) sqrt(nrow(d) * apply(as.matrix(z), 2, var))
onLog <- sweep(influences, 2, risks, "/")
standardised <- tableOf(
  c(exposure, "n", "Events", "Crude risk", "Adjusted risk (95% CI)", "Difference, points (95% CI)", "Risk ratio (95% CI)"),
  "By 10 years",
  cbind(quartiles, people, count(sums(d$death * (d$years <= 10))), percent(1 - summary(survfit(Surv(years, death) ~ q, d), times = 10)$surv),
        withLimits(plogis(wald(qlogis(risks), errorOf(influences) / (risks * (1 - risks))))[1:4, ], percent),
        c("Reference", withLimits(100 * wald(risks[2:4] - risks[1], errorOf(influences[, 2:4] - influences[, 1])))),
        c("Reference", ratioText(log(risks[2:4] / risks[1]), errorOf(onLog[, 2:4] - onLog[, 1])))),
  c("Population attributable fraction", "", "", "", withLimits(1 - exp(wald(log(risks[1] / risks[5]), -errorOf(onLog[, 1] - onLog[, 5]))), percent))
)

# "Widen the search" moves the top of the range to the tenth highest value among those who died.
searched <- c(quantile(d$kappa, 0.1, names = FALSE), sort(d$kappa[d$death == 1], decreasing = TRUE)[10])
model <- coxModel(Surv(d$years, d$death), X[, -(1:3)], cluster = d$id)
bent <- function(at) model$fit(columnsOf("bend", d$kappa, at))
profile <- function(at) bent(at)$l
peak <- peakOf(profile, d$kappa, searched)
threshold <- peak[1]
grid <- seq(searched[1], searched[2], length.out = 41)
onGrid <- lapply(grid, bent)
heights <- sapply(onGrid, `[[`, "l")
pOfThreshold <- davies(sapply(onGrid, function(each) sign(each$b[1])) * sqrt(2 * pmax(heights - model$fit(cbind(d$kappa))$l, 0)))
stopifnot(pOfThreshold < 0.001)
b <- bent(threshold)$b
# The first column is the derivative in the threshold, so that the slopes' errors allow for its being estimated.
V <- model$variance(cbind(-b[1] * (d$kappa > threshold), columnsOf("bend", d$kappa, threshold)), c(0, b))[2:3, 2:3]
lines <- rbind(below = c(0, 1), change = c(1, 0), above = c(1, 1))
slopes <- drop(lines %*% b[1:2])
errors <- sqrt(diag(lines %*% V %*% t(lines)))
onSides <- function(values) append(count(tapply(values, d$kappa > threshold, sum)), "", 1)
bend <- tableOf(
  c("Variable", "People", "Events", hr, "p"),
  cbind(paste("Kappa FLC (mg/dL):", c("below", "change at", "above"), "the threshold"), onSides(d$id > 0), onSides(d$death),
        ratioText(slopes, errors), replace(waldP(slopes, errors), 2, ""))
)
limits <- fixed(c(threshold, limitsOf(profile, grid, heights, threshold, peak[2])))

sets <- read.csv("cohort-study-sets.csv")
sets <- cbind(sets, d[match(sets$participant, d$`Participant no.`), ])
sets$isCase <- !duplicated(sets$set)
atRisk <- sets$years >= ave(sets$years, sets$set, FUN = function(years) years[1])
stopifnot(all(atRisk), all(sets$circulatory[sets$isCase] == 1), all(table(sets$set) == 5))
nested <- tableOf(
  c("Variable", under("Whole cohort", c("People", "Events", "Person-years", hr, "p")), under("Nested case-control", c("Cases", "Controls", "OR (95% CI)", "p"))),
  exposure,
  cbind(quartiles, people, count(sums(d$circulatory)), fixed(sums(d$years), 1), ratioAndP(cox("q", "circulatory")),
        count(table(sets$q[sets$isCase])), count(table(sets$q[!sets$isCase])), ratioAndP(clogit(isCase ~ q + age + Sex + Smoking + Diabetes + strata(set), sets)))
)

d$Sex <- factor(d$Sex, 1:2, c("Male", "Female"))
forestLine <- function(label, fit) c(label, paste0(count(fit$nevent), "/", count(fit$n)), ratiosOf(fit, 1))
subgroups <- unlist(lapply(c("Sex", "Smoking", "Diabetes"), function(modifier) {
  others <- paste(setdiff(c("age", "Sex", "Smoking", "Diabetes"), modifier), collapse = " + ")
  fits <- lapply(split(d, d[[modifier]]), function(group) cox("kappa", model = others, data = group))
  b <- sapply(fits, function(each) coef(each)[1])
  w <- sapply(fits, function(each) 1 / vcov(each)[1, 1])
  c(paste("p for interaction =", pText(pchisq(sum(w * (b - weighted.mean(b, w))^2), length(b) - 1, lower.tail = FALSE))), mapply(forestLine, names(fits), fits))
}), use.names = FALSE)

knots <- quantile(d$kappa, c(.05, .35, .65, .95))
d$curved <- splines::ns(d$kappa, knots = knots[2:3], Boundary.knots = knots[c(1, 4)])
# Columns 2 and 3 of this basis, beside kappa itself, span the same curves.
fit <- cox("kappa + curved[, 2:3]")
pOfCurve <- pchisq(drop(coef(fit)[2:3] %*% solve(vcov(fit)[2:3, 2:3], coef(fit)[2:3])), 2, lower.tail = FALSE)

writeExpected("cohort", list(rates, hazardRatios, competing, standardised, bend, nested), list(
  paragraphs = c(
    do.call(sprintf, as.list(c("Of %s people, we excluded %s (MGUS), %s (missing creatinine (mg/dL)) and %s (creatinine of 2 mg/dL or more), leaving %s.", count(c(flow, nrow(d)))))),
    sprintf("The threshold was estimated at %s (95%% CI %s to %s); p < 0.001 for no threshold", limits[1], limits[2], limits[3]),
    sprintf("range searched, from %s to %s", signif(searched[1], 3), signif(searched[2], 3)),
    sprintf("compared with the median (%s)", median(d$kappa))
  ),
  `Figure 1` = count(c(flow, nrow(d))), `Figure 4` = c(forestLine("Overall", cox("kappa")), subgroups), `Figure 5` = paste("Non-linearity p =", pText(pOfCurve))
))
