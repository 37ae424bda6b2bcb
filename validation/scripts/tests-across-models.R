# The expected values of src-main/engine/repeat/hazards.test.ts and src-main/engine/subgroup-estimates.test.ts.
library(survival)
options(digits = 10)

colon <- read.csv("../data/tables-colon.csv", na.strings = "")
tests <- t(sapply(c("treatment", "grade", "obstruction"), function(exposure) {
  model <- coxph(reformulate(c("age", "male", exposure), "Surv(deathDays, died)"), colon)
  c(cox.zph(model)$table[exposure, ], log = cox.zph(model, "log")$table[exposure, "p"])
}))
print(cbind(tests, holm = p.adjust(tests[, "p"], "holm")))

cells <- aggregate(cbind(died, deathDays) ~ obstruction + male, colon, sum)
rates <- glm(died ~ obstruction * male + offset(log(deathDays)), poisson, cells, epsilon = 1e-10)
print(summary(rates)$coefficients["obstruction:male", ])

melanoma <- read.csv("../data/cohort-melanoma.csv")
melanoma$id <- seq_len(nrow(melanoma))
fits <- sapply(split(melanoma, melanoma$male), function(people) {
  rows <- finegray(Surv(days, factor(status, c(2, 1, 3))) ~ ., people, etype = "1")
  model <- coxph(Surv(fgstart, fgstop, fgstatus) ~ ulcer + age, rows, weights = fgwt, cluster = id)
  c(coef(model)[1], vcov(model)[1, 1])
})
print(diff(fits[1, ])^2 / sum(fits[2, ]))
