# Simulates comparisons with normal intrinsic scores, and fits them with BradleyTerry2's random effects.
# From the project's root: Rscript test/reference/make-pooled.R && npx prettier --write test/reference
library(BradleyTerry2)
library(jsonlite)
set.seed(1)

n <- 40
items <- data.frame(id = seq_len(n), size = round(rnorm(n, 50, 10), 1), age = round(rnorm(n), 2))
score <- 0.04 * items$size - 0.3 * items$age + rnorm(n, sd = 0.6)
pairs <- t(combn(n, 2))
pairs <- pairs[sample(nrow(pairs), 300), ]
games <- data.frame(a = pairs[, 1], b = pairs[, 2])
games$won <- rbinom(nrow(games), 12, plogis(score[games$a] - score[games$b]))
games$lost <- 12 - games$won

sides <- data.frame(first = factor(games$a, seq_len(n)), second = factor(games$b, seq_len(n)),
                    won = games$won, lost = games$lost)
model <- BTm(cbind(won, lost), first, second, ~ size[..] + age[..] + (1 | ..),
             data = list(sides, items[c("size", "age")]))

write_json(list(
  items = items,
  games = games,
  estimates = unname(coef(model)),
  errors = unname(sqrt(diag(vcov(model)))),
  spread = unname(model$sigma),
  spreadError = sqrt(as.numeric(model$varSigma)),
  madeWith = paste0("R ", getRversion(), ", BradleyTerry2 ", packageVersion("BradleyTerry2"))
), "test/reference/pooled.json", digits = I(10), auto_unbox = TRUE, dataframe = "columns")
