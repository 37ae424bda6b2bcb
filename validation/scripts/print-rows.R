# Prints the rows of a case's `expect`. Read by the other scripts.
case <- function(name) cat("##", name, "\n")
json <- function(...) {
  x <- list(...)
  text <- function(v) {
    if (is.character(v)) return(sprintf('"%s"', v))
    if (is.logical(v)) return(tolower(v))
    if (is.infinite(v)) return(if (v > 0) '"Infinity"' else '"-Infinity"')
    sprintf("%.10g", v)
  }
  cat("{", paste0('"', names(x), '":', sapply(x, text), collapse = ","), "}\n", sep = "")
}
term <- function(name, ..., tolerance = 1e-6) json(term = name, ..., tolerance = tolerance)
stat <- function(name, value, tolerance = 1e-6) json(statistic = name, value = value, tolerance = if (value == round(value)) 0 else tolerance)
small <- function(name, p) json(statistic = name, value = p, tolerance = 1e-4, relative = TRUE)
termsOfFit <- function(fit, names, prefix = "")
  for (k in seq_along(names)) term(paste0(prefix, names[k]), estimate = coef(fit)[[k]], se = sqrt(vcov(fit)[k, k]))
wald <- function(name, b, se, df = Inf) {
  q <- qt(0.975, df)
  json(term = name, estimate = b, se = se, lower = b - q * se, upper = b + q * se, p = 2 * pt(-abs(b / se), df), tolerance = 1e-6)
}
