# Writes what e2e/outbreak-study.e2e.ts expects in the report, from the workbook itself.
source("data-file.R")
source("study-tables.R")
guests <- as.data.frame(readxl::read_excel(dataFile("wedding.xlsx")))
ill <- guests$Ill == "Y"

foods <- lapply(names(guests)[6:17], function(food) {
  groups <- list(guests[[food]] == "Y", guests[[food]] == "N")
  cases <- sapply(groups, function(group) sum(ill & group))
  totals <- sapply(groups, sum)
  risks <- cases / totals
  list(ratio = risks[1] / risks[2], row = c(
    food, rbind(count(cases), count(totals), percent(risks)), ratioText(log(risks[1] / risks[2]), sqrt(sum(1 / cases - 1 / totals))),
    pText(fisher.test(cbind(cases, totals - cases))$p.value), percent(cases[1] / sum(cases))
  ))
})
counts <- c("Ill", "Total", "Attack rate")
attackRates <- tableOf(
  c("Food", under("Ate", counts), under("Did not eat", counts), "RR (95% CI)", "p", "Cases exposed"),
  t(sapply(foods[order(-sapply(foods, `[[`, "ratio"))], `[[`, "row"))
)

hours <- floor(round(as.numeric(difftime(guests$Onset[ill], as.POSIXct("2024-06-16", tz = "UTC"), units = "hours")), 6))
writeExpected("outbreak", list(attackRates), list(`Figure 1` = count(table(factor(hours, min(hours):max(hours))))))
