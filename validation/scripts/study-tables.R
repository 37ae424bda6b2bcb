# Writes a study's tables as its manuscript should print them. Read by the scripts of the three studies.
fixed <- function(x, digits = 2) sub("-", "\u2212", formatC(x, digits, format = "f", big.mark = ","))
count <- function(x) fixed(x, 0)
percent <- function(x) paste0(fixed(100 * x, 1), "%")
pText <- function(p) ifelse(p < 0.001, "<0.001", fixed(p, 3))
withLimits <- function(x, as = fixed) { x <- matrix(x, ncol = 3); sprintf("%s (%s to %s)", as(x[, 1]), as(x[, 2]), as(x[, 3])) }
wald <- function(b, se, df = Inf) b + outer(se * qt(0.975, df), c(0, -1, 1))
ratioText <- function(b, se) withLimits(exp(wald(b, se)))
waldP <- function(b, se) pText(2 * pnorm(-abs(b / se)))
errorsOf <- function(fit) sqrt(diag(vcov(fit)))
ratiosOf <- function(fit, k) ratioText(coef(fit)[k], errorsOf(fit)[k])
pOf <- function(fit, k) waldP(coef(fit)[k], errorsOf(fit)[k])
under <- function(group, headings) paste(group, "/", headings)

# Cut points are shown rounded up to the decimals of the data, which puts nobody in another group.
cutsOf <- function(points, decimals) ceiling(round(points * 10^decimals, 6)) / 10^decimals
quartileNames <- function(cuts) c(paste0("<", cuts[1]), paste0(cuts[1:2], " to <", cuts[2:3]), paste0("\u2265", cuts[3]))

# Each part is a row, or a matrix of rows. The first holds the headings, and a short row ends in empty cells.
tableOf <- function(...) {
  rows <- do.call(c, lapply(list(...), function(part) if (is.matrix(part)) lapply(seq_len(nrow(part)), function(k) part[k, ]) else list(part)))
  lapply(rows, function(row) unname(c(as.list(row), rep("", length(rows[[1]]) - length(row)))))
}

# `texts` are what footnotes and figures must hold.
writeExpected <- function(study, tables, texts) {
  json <- function(x) jsonlite::toJSON(x, auto_unbox = TRUE, digits = I(5))
  block <- function(names, parts) paste0('    "', names, '": [\n', sapply(parts, function(part) paste0("      ", sapply(part, json), collapse = ",\n")), "\n    ]", collapse = ",\n")
  lines <- c("{", sprintf('  "source": "validation/scripts/%s-study.R",', study), '  "tables": {', block(paste("Table", seq_along(tables)), tables), "  },",
             '  "texts": {', block(names(texts), texts), "  }", "}")
  writeLines(enc2utf8(lines), sprintf("../../e2e/expected/%s-study.json", study), useBytes = TRUE)
}
