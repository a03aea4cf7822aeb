# Fits the same lasso with glmnet, from index arrays to the model, and prints one line of JSON.
# Arguments: the workload's folder, lambda, the number of covariates, the number of runs.
suppressMessages({ library(Matrix); library(glmnet) })
arguments <- commandArgs(trailingOnly = TRUE)
path <- function(name) file.path(arguments[1], name)
lambda <- as.numeric(arguments[2])
d <- as.integer(arguments[3])

rows <- file.size(path("outcome"))
n <- file.size(path("covariates")) / 8 / d
a <- readBin(path("a"), "integer", rows) + 1L
b <- readBin(path("b"), "integer", rows) + 1L
y <- readBin(path("outcome"), "integer", rows, size = 1)
x <- matrix(readBin(path("covariates"), "double", n * d), n, d, byrow = TRUE)

memory <- function(field) {
  if (!file.exists("/proc/self/status")) return(0)
  1024 * as.numeric(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
}

fit_once <- function() {
  items <- sparseMatrix(rep(seq_len(rows), 2), c(a, b), x = rep(c(1, -1), each = rows), dims = c(rows, n))
  design <- cbind(items, as(x[a, ] - x[b, ], "CsparseMatrix"))
  # glmnet averages the loss, and rescales the penalty factors to sum to the number of columns.
  began <- proc.time()[["elapsed"]]
  model <- glmnet(design, y, family = "binomial", lambda = lambda / rows * n / (n + d),
                  penalty.factor = rep(1:0, c(n, d)), intercept = FALSE, standardize = FALSE)
  solver_seconds <<- c(solver_seconds, proc.time()[["elapsed"]] - began)
  model
}

baseline <- memory("VmRSS")
seconds <- numeric()
solver_seconds <- numeric()
for (run in seq_len(as.integer(arguments[4]))) {
  seconds[run] <- system.time(model <- fit_once())[["elapsed"]]
  if (run == 1) peak <- memory("VmHWM") - baseline
}

estimates <- as.numeric(model$beta)
alpha <- estimates[seq_len(n)]
scores <- alpha + as.numeric(x %*% estimates[n + seq_len(d)])
margin <- scores[a] - scores[b]
objective <- sum(log1p(exp(margin)) - y * margin) + lambda * sum(abs(alpha))
cat(sprintf('{"seconds":[%s],"peakBytes":%.0f,"answer":{"objective":%.17g,"support":%d,"solverSeconds":%f}}\n',
            paste(seconds, collapse = ","), peak, objective, sum(alpha != 0), median(solver_seconds)))
