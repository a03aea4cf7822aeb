# Simulates comparisons, fits them with glm and sandwich, and writes the fixtures beside this file.
# From the project's root: Rscript test/reference/make.R && npx prettier --write test/reference
library(sandwich)
library(jsonlite)
set.seed(1)

n <- 12
rows <- 900
raters <- 40

items <- data.frame(id = seq_len(n), size = round(rnorm(n, 50, 10), 1), age = round(rnorm(n), 2))
score <- 0.04 * items$size - 0.3 * items$age + rnorm(n, sd = 0.3)
sides <- t(replicate(rows, sample(n, 2)))
games <- data.frame(
  a = sides[, 1],
  b = sides[, 2],
  rater = sample(raters, rows, replace = TRUE, prob = sqrt(seq_len(raters))),
  weight = sample(c(0.5, 1, 3), rows, replace = TRUE),
  home = sample(-1:1, rows, replace = TRUE),
  length = round(rnorm(rows), 1)
)
taste <- matrix(rnorm(raters * n, sd = 0.7), raters)
margin <- with(games, score[a] + taste[cbind(rater, a)] - score[b] - taste[cbind(rater, b)] +
  0.4 * home + 0.3 * length)
games$outcome <- rbinom(rows, 1, plogis(margin))

signs <- outer(games$a, seq_len(n), "==") - outer(games$b, seq_len(n), "==")
context <- as.matrix(games[c("home", "length")])
designs <- list(
  # Item 1 is the baseline, so each of the first n - 1 coefficients is a difference from it.
  free = cbind(signs[, -1], context),
  covariates = cbind(signs %*% as.matrix(items[c("size", "age")]), context)
)

reference <- function(x, weighted, clustered) {
  w <- if (weighted) games$weight else rep(1, rows)
  # quasibinomial is binomial without the warning about weights that are not whole.
  model <- glm(games$outcome ~ 0 + x, family = quasibinomial, weights = w,
               control = glm.control(epsilon = 1e-14))
  covariance <- if (clustered) {
    vcovCL(model, cluster = games$rater, type = "HC0", cadjust = TRUE)
  } else if (weighted) {
    # The sandwich whose meat holds each outcome's variance under the model, p(1 - p).
    unscaled <- summary(model)$cov.unscaled
    unscaled %*% crossprod(x * w * sqrt(fitted(model) * (1 - fitted(model)))) %*% unscaled
  } else {
    vcov(model, dispersion = 1)
  }
  errors <- function(v) unname(sqrt(diag(v)))
  result <- list(estimates = unname(coef(model)), errors = errors(covariance))
  if (weighted && !clustered) result$residualErrors <- errors(sandwich(model))
  result
}

values <- lapply(designs, function(x) list(
  plain = reference(x, FALSE, FALSE),
  weighted = reference(x, TRUE, FALSE),
  clustered = reference(x, FALSE, TRUE),
  `weighted and clustered` = reference(x, TRUE, TRUE)
))
values$madeWith <- paste0("R ", getRversion(), ", sandwich ", packageVersion("sandwich"))

write.csv(items, "test/reference/items.csv", row.names = FALSE, quote = FALSE)
write.csv(games, "test/reference/comparisons.csv", row.names = FALSE, quote = FALSE)
write_json(values, "test/reference/values.json", digits = I(12), auto_unbox = TRUE)
