# Writes what e2e/matched-study.e2e.ts expects in the manuscript, from the workbook itself.
suppressMessages({ library(survival); library(readxl); library(mice) })
source("data-file.R")
source("study-tables.R")
sheet <- function(name) as.data.frame(read_excel(dataFile("endometrial.xlsx"), name))
raw <- merge(sheet("Questionnaire"), sheet("Lab"), by = "Study ID", all.x = TRUE)
yes <- function(codes) ifelse(codes == 9, NA, as.numeric(codes == 1))
study <- data.frame(
  set = raw$`Matched set`, case = yes(raw$`Case/control`), age = raw$`Age (years)`, parity = raw$Parity,
  oestrogen = yes(raw$`Oestrogen use`), gall = yes(raw$`Gallbladder disease`), hypertension = yes(raw$Hypertension),
  obesity = yes(raw$Obesity), oestrone = raw$`Serum oestrone (pg/mL)`,
  bmi = replace(raw$`BMI (kg/m2)`, raw$`Study ID` == "EC-0002", 22.2), crp = as.numeric(sub("<0.3", "0.15", raw$`CRP (mg/L)`, fixed = TRUE))
)
points <- quantile(study$oestrone[study$case == 0], 1:3 / 4, na.rm = TRUE, names = FALSE)
grouped <- function(data) transform(data, rank = findInterval(oestrone, points) + 1, quartile = factor(findInterval(oestrone, points) + 1))
fitted <- function(terms, data = study) clogit(reformulate(c(terms, "strata(set)"), "case"), grouped(data))
# Those who have all these columns, in the sets that still have a case and a control.
analysed <- function(columns) subset(grouped(study)[complete.cases(study[columns]), ], ave(case, set) > 0 & ave(case, set) < 1)
or <- "OR (95% CI)"

described <- function(label, column, summarise, tested = column) {
  known <- lapply(1:0, function(status) na.omit(study[[column]][study$case == status]))
  c(label, sapply(known, summarise), count(sum(is.na(study[[column]]))), pText(summary(fitted(tested))$sctest[["pvalue"]]))
}
byMean <- function(label, column, digits) described(paste0(label, ", mean (SD)"), column, function(x) sprintf("%s (%s)", fixed(mean(x), digits), fixed(sd(x), digits)))
byShare <- function(label, column) described(paste0(label, ", n (%)"), column, function(x) sprintf("%d (%s)", sum(x), percent(mean(x))))
byMedian <- function(label, column, digits) described(paste0(label, ", median (quartiles)"), column,
  function(x) withLimits(quantile(x, c(0.5, 0.25, 0.75)), function(value) fixed(value, digits)), sprintf("base::rank(%s, na.last = 'keep')", column))
characteristics <- tableOf(
  c("Characteristic", under("Case/control", sprintf("%s (n = %d)", c("Cases", "Controls"), rev(table(study$case)))), "Missing, n", "p"),
  byMean("Age (years)", "age", 1), byMean("BMI (kg/m2)", "bmi", 1), byMean("Parity", "parity", 2),
  byShare("Oestrogen use", "oestrogen"), byShare("Gallbladder disease", "gall"), byShare("Hypertension", "hypertension"), byShare("Obesity", "obesity"),
  byMedian("Serum oestrone (pg/mL)", "oestrone", 1), byMedian("CRP (mg/L)", "crp", 2)
)

models <- list(Crude = NULL, `Model 1` = c("age", "hypertension"), `Model 2` = c("age", "hypertension", "parity", "oestrogen"))
acrossModels <- function(exposure, cells, k) sapply(models, function(model) cells(fitted(union(exposure, model)), k))
casesAndControls <- function(data, column) count(unclass(table(data[[column]], -data$case)))
ofYesNo <- function(column) cbind(c("Yes", "No"), casesAndControls(study, column)[2:1, ], rbind(acrossModels(column, ratiosOf, 1), "Reference"))
cuts <- cutsOf(points, 1)
quartiles <- quartileNames(cuts)
ofQuartiles <- acrossModels("quartile", ratiosOf, 1:3)
ofTrend <- acrossModels("rank", pOf, 1)
oddsRatios <- tableOf(
  c("Exposure", "Cases", "Controls", under(names(models), or)),
  "Oestrogen use", ofYesNo("oestrogen"), "Gallbladder disease", ofYesNo("gall"), "Serum oestrone quartile (pg/mL)",
  cbind(quartiles, casesAndControls(analysed("oestrone"), "quartile"), rbind("Reference", ofQuartiles)), c("p for trend", "", "", ofTrend)
)

# The first three terms are oestrogen alone, gallbladder disease alone, and both.
jointTerms <- c("factor(oestrogen + 2 * gall)", "age", "hypertension", "obesity")
termsOf <- function(fit, k) list(b = coef(fit)[k], V = vcov(fit)[k, k, drop = FALSE], df = fit$nevent - length(coef(fit)))
contrast <- function(terms, ...) { L <- rbind(...); list(b = drop(L %*% terms$b), V = L %*% terms$V %*% t(L)) }
ratio <- function(terms) ratioText(terms$b, sqrt(diag(terms$V)))
# Zou (2008), for 1 plus a signed sum of three ratios: each one's distance to the limit that moves the sum in the direction wanted.
mover <- function(terms, df = Inf, signs = c(-1, -1, 1)) {
  cells <- exp(wald(terms$b, sqrt(diag(terms$V)), df))
  reach <- function(limit) { distance <- signs * abs(cells[cbind(1:3, limit)] - cells[, 1]); sqrt(drop(distance %*% cov2cor(terms$V) %*% distance)) }
  sum(signs * cells[, 1]) + 1 + c(0, -reach(ifelse(signs > 0, 2, 3)), reach(ifelse(signs > 0, 3, 2)))
}
joint <- termsOf(fitted(jointTerms), 1:3)
cells <- ratio(joint)
product <- contrast(joint, c(-1, -1, 1))
R <- exp(joint$b)
synergy <- list(b = log((R[3] - 1) / (R[1] + R[2] - 2)), V = contrast(joint, R * c(-1, -1, 1) / c(rep(R[1] + R[2] - 2, 2), R[3] - 1))$V)
complete <- transform(analysed("obesity"), cell = oestrogen + 2 * gall)
tallies <- apply(casesAndControls(complete, "cell"), 1, paste, collapse = "/")
alone <- function(label, cell) c(label, "", "", cell)
jointEffect <- tableOf(
  c("Group", under("Gallbladder disease", c("No", "Yes", "Yes vs No"))),
  "Oestrogen use: No", c("Cases/controls", tallies[c(1, 3)]), c(or, "Reference", cells[2], cells[2]),
  "Oestrogen use: Yes", c("Cases/controls", tallies[c(2, 4)]), c(or, cells[1], cells[3], ratio(contrast(joint, c(-1, 0, 1)))),
  "Oestrogen use: Yes vs No", c(or, cells[1], ratio(contrast(joint, c(0, -1, 1)))),
  "Multiplicative interaction", alone("Ratio of odds ratios (95% CI)", ratio(product)), alone("p", waldP(product$b, sqrt(product$V))),
  "Additive interaction", alone("RERI (95% CI)", withLimits(mover(joint))),
  alone("Attributable proportion (95% CI)", withLimits(mover(contrast(joint, c(1, 0, -1), c(0, 1, -1), c(0, 0, -1))))),
  alone("Synergy index (95% CI)", ratio(synergy))
)

# Another imputation model than Riskset's: chained equations with case status as a predictor. Many copies make its own Monte Carlo error small.
imputed <- function(columns) lapply(complete(mice(study[c("case", columns)], m = 200, maxit = 1, seed = 1, printFlag = FALSE), "all"),
                                    function(copy) replace(study, columns, copy[columns]))
inCopies <- function(copies, terms, k) lapply(copies, function(copy) termsOf(fitted(terms, copy), k))
rubin <- function(fits) {
  estimates <- do.call(rbind, lapply(fits, `[[`, "b"))
  between <- (1 + 1 / length(fits)) * var(estimates)
  V <- Reduce(`+`, lapply(fits, `[[`, "V")) / length(fits) + between
  list(b = colMeans(estimates), V = V, df = mice:::barnard.rubin(length(fits), diag(between) / (1 + 1 / length(fits)), diag(V), fits[[1]]$df))
}
imputedRatios <- function(terms) unname(Map(function(b, se) list(logRatio = b, se = se), terms$b, sqrt(diag(terms$V))))
# Riskset makes 20 copies, so a number may be off by three Monte Carlo errors of that many, and by one more for the other model.
set.seed(1)
imputedNumbers <- function(fits, numbersOf, shown = identity) {
  error <- apply(rbind(replicate(500, numbersOf(rubin(sample(fits, 20, replace = TRUE))))), 1, sd)
  list(between = unname(t(apply(shown(numbersOf(rubin(fits)) + outer(error, c(-4, 4))), 1, sort))))
}
copies <- imputed(c("oestrone", models$`Model 2`))
pooledQuartiles <- lapply(models, function(model) imputedRatios(rubin(inCopies(copies, c("quartile", model), 1:3))))
pooledTrend <- lapply(models, function(model) imputedNumbers(inCopies(copies, c("rank", model), 1), function(terms) qnorm(pt(terms$b / sqrt(drop(terms$V)), terms$df)), function(z) 2 * pnorm(-z)))
inTurn <- function(label, first, second) c(list(label), rbind(as.list(first), second))
imputedQuartile <- function(k) inTurn(quartiles[k + 1], ofQuartiles[k, ], lapply(pooledQuartiles, `[[`, k))
imputedOddsRatios <- tableOf(
  c("Exposure", under(rep(paste0(names(models), ", ", or), each = 2), c("Complete cases", "Imputed"))),
  "Serum oestrone quartile (pg/mL)", c(quartiles[1], rep("Reference", 6)), imputedQuartile(1), imputedQuartile(2), imputedQuartile(3),
  inTurn("p for trend", ofTrend, pooledTrend), c("n", rep(count(c(nrow(analysed("oestrone")), nrow(study))), 3))
)

fits <- inCopies(imputed(c("obesity", "oestrogen", "gall", "age", "hypertension")), jointTerms, 1:3)
groups <- sprintf("Oestrogen use: %s, Gallbladder disease: %s", c("No", "Yes"), rep(c("No", "Yes"), each = 2))
imputedGroup <- function(k) list(groups[k + 1], cells[k], imputedRatios(rubin(fits))[[k]])
imputedJointEffect <- tableOf(
  c("Group", sprintf("%s (n = %d)", c("Complete cases", "Imputed"), c(nrow(complete), nrow(study)))),
  or, c(groups[1], "Reference", "Reference"), imputedGroup(1), imputedGroup(2), imputedGroup(3), "Interaction",
  list("Ratio of odds ratios (95% CI)", ratio(product), imputedRatios(contrast(rubin(fits), c(-1, -1, 1)))[[1]]),
  list("RERI (95% CI)", withLimits(mover(joint)), imputedNumbers(fits, function(terms) mover(terms, terms$df)))
)

# The posterior is that of the case matched-bayes--endometrial, with its five Monte Carlo errors.
known <- subset(jsonlite::fromJSON("../cases/matched-bayes--endometrial.json")$expect, term == "ob")
posterior <- t(sapply(c("estimate", "lower", "upper"), function(field) { row <- known[!is.na(known[[field]]), ]; exp(row[[field]] + c(-1, 1) * row$tolerance) }))
obesity <- fitted(c("obesity", "gall"))
bayesian <- tableOf(
  c("Variable", under("Everybody", "OR (95% CrI)"), under("Complete cases", c(or, "p"))),
  "Obesity", list("Yes", list(between = unname(posterior)), ratiosOf(obesity, 1), pOf(obesity, 1)), c("No", "Reference", "Reference")
)

writeExpected("matched", list(characteristics, oddsRatios, jointEffect, imputedOddsRatios, imputedJointEffect, bayesian), list(paragraphs = c(
  sprintf("The study included %d people. There were %d cases and %d controls, in %d matched sets.", nrow(study), sum(study$case), sum(1 - study$case), length(unique(study$set))),
  sprintf("was grouped at the quartiles of the controls' values (%s, %s and %s).", cuts[1], cuts[2], cuts[3]),
  sprintf("%d cases and %d controls in %d matched sets", sum(complete$case), sum(1 - complete$case), length(unique(complete$set)))
)))
